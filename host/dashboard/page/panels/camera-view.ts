import type { mount } from '../../../camera/page/view.js';

const CAMERA_BUNDLE = '/camera/view.js';

/** The camera view is a bundle of its own, fetched only for a fleet that is tracked by one. */
export const loadCameraView = (): Promise<{ mount: typeof mount }> => import(CAMERA_BUNDLE);
