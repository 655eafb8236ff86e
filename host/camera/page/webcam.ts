import { messageOf } from '../../system/errors.js';

export const HEIGHTS_PX = [720, 1080];

export interface Choice {
  /** Empty for the browser's own choice. */
  readonly deviceId: string;
  readonly heightPx: number;
}

/** Browsers name their cameras only once one has been allowed. */
export async function listCameras(): Promise<MediaDeviceInfo[]> {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter(({ kind, deviceId }) => kind === 'videoinput' && deviceId !== '');
}

export function openCamera({ deviceId, heightPx }: Choice): Promise<MediaStream> {
  const size = { width: (heightPx * 16) / 9, height: heightPx, frameRate: 30 };
  return navigator.mediaDevices.getUserMedia({
    video: deviceId ? { ...size, deviceId: { exact: deviceId } } : size,
  });
}

const CAMERA_PROBLEMS: Record<string, string> = {
  NotAllowedError:
    "The camera is blocked. Allow it in the address bar, and in the system's privacy settings.",
  NotFoundError: 'No camera was found. Plug one in, then start again.',
  NotReadableError: 'The camera cannot be read. Close any other program that is using it, then start again.',
  OverconstrainedError: 'That camera is no longer there. Plug it in, or choose another.',
};

export const cameraProblem = (error: unknown): string =>
  CAMERA_PROBLEMS[(error as Error).name] ?? `The camera did not start: ${messageOf(error)}`;
