import { useEffect, useRef, useState } from 'preact/hooks';
import type { MountOptions } from '../../../camera/page/view.js';
import type { CameraMount } from '../../../fleet/spec.js';
import { messageOf } from '../../../system/errors.js';
import { loadCameraView } from './camera-view.js';

/** `onFailure` hears of a camera that has stopped, since the view that says so may be out of sight. */
export function Camera({ camera, onFailure }: { camera: CameraMount } & Pick<MountOptions, 'onFailure'>) {
  const element = useRef<HTMLDivElement>(null);
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    const mounted = loadCameraView().then(({ mount }) => mount(element.current!, { ...camera, onFailure }));
    mounted.catch((error: unknown) => setProblem(messageOf(error)));
    return () =>
      void mounted.then(
        (unmount) => unmount(),
        () => {},
      );
  }, [camera.feedUrl]);
  return (
    <section class="card camera-card" aria-label="Camera">
      {problem && <p role="alert">The camera view did not start: {problem}</p>}
      <div ref={element} />
    </section>
  );
}
