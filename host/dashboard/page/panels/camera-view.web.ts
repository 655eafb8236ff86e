export const loadCameraView = () => import('../../../camera/page/view.js');
