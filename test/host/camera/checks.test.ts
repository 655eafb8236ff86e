import { expect, test } from 'vitest';
import { cameraChecks } from '../../../host/camera/checks.js';
import { findingsOf } from '../../../host/camera/findings.js';
import { Tracking } from '../../../host/camera/track/tracking.js';
import { cornerCards, randomPoses } from './scene/cards.js';
import { randomRig, trueCorners } from './scene/rig.js';
import { setupFor } from './scene/setup.js';

/** The checks that are not well, after ten frames of true corners. */
function complaints({ isSeen = () => true, upMm = 50, told = {}, size = [1280, 720], ...pace }) {
  const real = setupFor(2);
  const [setup, rig] = [{ ...real, ...told }, randomRig(7, real, { size, tiltDeg: 15 })];
  const markers = [
    ...cornerCards(real).map(({ pose }) => trueCorners(rig, pose, 0, real.cornerMarkerMm)),
    ...randomPoses(1, real).map((pose) => trueCorners(rig, pose, upMm, real.markerMm)),
  ].map((corners, id) => ({ id, corners }));
  const tracking = new Tracking(setup, size, 1);
  const frames = Array.from({ length: 10 }, (_, i) => {
    const report = tracking.see(
      markers.filter(({ id }) => isSeen(id, i)),
      100 * i,
    );
    return findingsOf(report, { framesPerSecond: 30, workMs: 25, ...pace });
  });
  return cameraChecks(frames, setup)
    .filter(({ status }) => status !== 'ok')
    .map(({ status, subject, finding, fix }) => `${status} ${subject}: ${finding} ${fix}`);
}

test.each([
  ['nothing wrong', {}, []],
  ['a covered robot', { isSeen: (id) => id !== 5 }, [/^failed markers: Not seen: r1 \(marker 5\)/]],
  [
    'a flickering corner',
    { isSeen: (id, i) => id !== 1 || i % 2 === 0 },
    [/^warning markers: .*corner 1 .* in 50%/],
  ],
  [
    'a missing corner',
    { isSeen: (id) => id !== 2 },
    [
      /^failed markers: Not seen: corner 2/,
      /^failed view: .*All four corner/,
      /^warning marker height: Not measured/,
    ],
  ],
  ['small markers', { size: [640, 360] }, [/^warning markers: The smallest is 1\d pixels/]],
  [
    'a wrong height',
    { upMm: 75 },
    [/^warning marker height: markerHeightMm is 50, .* about 75 mm up on r0, r1/],
  ],
  [
    'a wrong table',
    { told: { tableMm: [1500, 800] } },
    [/^failed view: .*do not make a rectangle/, /Not measured/],
  ],
  [
    'a slow computer',
    { framesPerSecond: 4, workMs: 240 },
    [/^failed frame time: 4.0 frames.*computer is the limit/],
  ],
  ['a dim room', { framesPerSecond: 7.5 }, [/^warning frame time: .*camera is the limit/]],
])('the doctor, with %s', (_, fault, expected) => {
  expect(complaints(fault)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
