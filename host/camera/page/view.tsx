import { render } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Overlay } from './overlay.js';
import type { Progress } from './pipeline.js';
import { useCamera, type MountOptions } from './use-camera.js';
import { rememberChoice, rememberedChoice } from './storage.js';
import { HEIGHTS_PX, type Choice } from './webcam.js';
import { STYLE_URL } from './parts.js';

export type { MountOptions };

/** Much slower than this, poses are too old for the host by the time the next ones come. */
const LEAST_FRAMES_PER_SECOND = 5;

/** Shows the camera view in an element. Returns the function that takes it away and lets go of the camera. */
export function mount(element: HTMLElement, options: MountOptions): () => void {
  render(<CameraView {...options} />, element);
  return () => render(null, element);
}

function CameraView(options: MountOptions) {
  const video = useRef<HTMLVideoElement>(null);
  const [running, setRunning] = useState(rememberedChoice);
  const [choice, setChoice] = useState(running ?? { deviceId: '', heightPx: HEIGHTS_PX[0] });
  const [failure, setFailure] = useState<string>();
  const stop = (problem?: string) => {
    setFailure(problem);
    setRunning(undefined);
    rememberChoice(undefined);
  };
  const { progress, cameras, deviceId, measureAgain } = useCamera(video, running, options, stop);
  // A remembered camera may be gone, and then the list cannot show it.
  const isListed = cameras.some((camera) => camera.deviceId === choice.deviceId);
  const start = () => {
    setFailure(undefined);
    setRunning({ ...choice, deviceId: isListed ? choice.deviceId : '' });
  };
  const choose = (change: Partial<Choice>) => {
    setChoice({ ...choice, ...change });
    if (running) setRunning({ ...running, ...change });
  };

  return (
    <div class="camera-view">
      {STYLE_URL && <link rel="stylesheet" href={STYLE_URL} />}
      <div class="camera-picture">
        <video ref={video} autoplay muted playsInline aria-label="The camera's picture" />
        {progress?.result && <Overlay result={progress.result} />}
        {!running && <p>Point a camera at the table, with all four corner markers in view.</p>}
      </div>
      <div class="camera-controls">
        <button class={running ? '' : 'primary'} onClick={() => (running ? stop() : start())}>
          {running ? 'Turn off' : 'Start camera'}
        </button>
        <select
          aria-label="Camera"
          value={(isListed ? choice.deviceId : cameras.length > 0 && deviceId) || ''}
          onChange={({ currentTarget }) => choose({ deviceId: currentTarget.value })}
        >
          <option value="">Default camera</option>
          {cameras.map((camera, i) => (
            <option value={camera.deviceId}>{camera.label || `Camera ${i + 1}`}</option>
          ))}
        </select>
        <select
          aria-label="Resolution"
          value={choice.heightPx}
          onChange={({ currentTarget }) => choose({ heightPx: Number(currentTarget.value) })}
        >
          {HEIGHTS_PX.map((heightPx) => (
            <option value={heightPx}>{heightPx}p</option>
          ))}
        </select>
        <button disabled={!running} onClick={measureAgain} title="Measure the table and the lens again">
          Measure again
        </button>
      </div>
      {failure && <p role="alert">{failure}</p>}
      {running && <Findings progress={progress} count={options.setup.robots.length} />}
    </div>
  );
}

function Findings({ progress, count }: { progress?: Progress; count: number }) {
  const { result, framesPerSecond = 0, isConnected, problem } = progress ?? {};
  const tracked = result?.robots.length ?? 0;
  const isSlow = framesPerSecond > 0 && framesPerSecond < LEAST_FRAMES_PER_SECOND;
  const problems = [
    problem,
    ...(result?.problems ?? []),
    isSlow && 'Frames are coming slowly. Add light, close other programs, or choose 720p.',
  ].filter(Boolean);
  const figures = [
    framesPerSecond > 0 && `${framesPerSecond.toFixed(0)} frames/s`,
    result?.camera && `lens ${(result.camera.heightMm / 1000).toFixed(2)} m up`,
    result?.camera && `tilt ${result.camera.tiltDeg.toFixed(0)}°`,
  ].filter(Boolean);
  return (
    <>
      <p class="camera-summary">
        <strong role="status" class={isConnected && !problem && tracked === count ? 'whole' : ''}>
          {progress ? `Tracking ${tracked} of ${count} robots` : 'Starting the camera…'}
        </strong>
        <span>{figures.join(' · ')}</span>
      </p>
      <ul class="camera-problems">
        {problems.map((sentence) => (
          <li>{sentence}</li>
        ))}
      </ul>
    </>
  );
}
