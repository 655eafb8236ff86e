import { expect, test } from 'vitest';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { LARGEST_DICTIONARIES } from '../../../host/files/config/dictionaries.js';
import { texture, TEXTURES } from './scene/textures.js';

// A smaller dictionary is the start of a larger one, so what the largest refuse, all refuse.
test.each(Object.keys(TEXTURES))('60 textures of %s hold no marker of any dictionary', (name) => {
  for (let seed = 0; seed < 60; seed++) {
    const picture = texture(name, seed);
    for (const dictionary of LARGEST_DICTIONARIES)
      expect(detectMarkers(picture, dictionary), `seed ${seed}, ${dictionary}`).toEqual([]);
  }
});
