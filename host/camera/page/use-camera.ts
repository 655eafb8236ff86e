import type { RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Pipeline, type PipelineOptions, type Progress } from './pipeline.js';
import { rememberChoice } from './storage.js';
import { cameraProblem, listCameras, openCamera, type Choice } from './webcam.js';

export type MountOptions = Pick<PipelineOptions, 'feedUrl' | 'setup'> &
  Partial<Pick<PipelineOptions, 'onProgress' | 'onFailure'>>;

/** Runs the chosen camera into the video and the feed, for as long as there is a choice. */
export function useCamera(
  video: RefObject<HTMLVideoElement | null>,
  choice: Choice | undefined,
  options: MountOptions,
  stop: (problem: string) => void,
) {
  // The view may be out of sight, so the page around it is told too.
  const onFailure = (problem: string) => {
    stop(problem);
    options.onFailure?.(problem);
  };
  const pipeline = useRef<Pipeline | undefined>(undefined);
  const [progress, setProgress] = useState<Progress>();
  const [cameras, setCameras] = useState<MediaDeviceInfo[]>([]);
  const [deviceId, setDeviceId] = useState<string>();
  const refresh = () => void listCameras().then(setCameras, () => {});

  useEffect(() => {
    refresh();
    navigator.mediaDevices?.addEventListener('devicechange', refresh);
    return () => navigator.mediaDevices?.removeEventListener('devicechange', refresh);
  }, []);

  useEffect(() => {
    if (!choice) return;
    let isWanted = true;
    const element = video.current!;
    const opening = openCamera(choice);
    opening
      .then((stream) => {
        if (!isWanted) return;
        const [track] = stream.getVideoTracks();
        track.onended = () => onFailure('The camera was disconnected. Plug it in, then start again.');
        // A browser pauses a video that started by itself while it is scrolled out of sight, and no frame then comes.
        element.autoplay = false;
        element.srcObject = stream;
        element.play().catch(() => {}); // It rejects if the camera is turned off first.
        const onProgress = (latest: Progress) => {
          setProgress(latest);
          options.onProgress?.(latest);
        };
        pipeline.current = new Pipeline(element, { ...options, onProgress, onFailure });
        setDeviceId(track.getSettings().deviceId);
        rememberChoice(choice);
        refresh();
      })
      .catch((error: unknown) => isWanted && onFailure(cameraProblem(error)));
    return () => {
      isWanted = false;
      pipeline.current?.stop();
      element.srcObject = null;
      setProgress(undefined);
      opening.then((stream) => stream.getTracks().forEach((track) => track.stop())).catch(() => {});
    };
  }, [choice]);

  return { progress, cameras, deviceId, measureAgain: () => pipeline.current?.measureAgain() };
}
