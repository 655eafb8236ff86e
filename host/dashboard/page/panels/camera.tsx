import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../system/errors.js';
import type { CameraMount } from '../../protocol.js';

const CAMERA_BUNDLE = '/camera/view.js';

interface CameraView {
  mount(element: HTMLElement, options: CameraMount): () => void;
}

/** The camera view is a bundle of its own, fetched only for a fleet that is tracked by one. */
export function Camera({ camera }: { camera: CameraMount }) {
  const element = useRef<HTMLDivElement>(null);
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    const mounted = (import(CAMERA_BUNDLE) as Promise<CameraView>).then(({ mount }) =>
      mount(element.current!, camera),
    );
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
