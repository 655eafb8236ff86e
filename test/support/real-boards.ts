// Stands in for the boards of `--fleet ble`: the firmware on virtual boards, whose pins move simulated bodies.
import { once } from 'node:events';
import { join } from 'node:path';
import WebSocket from 'ws';
import { imageOf } from '../../host/boards/flash/image.js';
import { COMMAND_ENV } from '../../host/cli/env.js';
import { parseConfig } from '../../host/files/config/config.js';
import { poseStoreOf } from '../../host/files/config/stops.js';
import { seededRandom } from '../../host/model/random.js';
import { VirtualBoard } from '../../host/simulator/board/virtual/board.js';
import { World } from '../../host/simulator/physics/world.js';
import { SimulatedRadio } from '../../host/simulator/radio/simulated.js';
import { VirtualClock } from '../../host/system/virtual-clock.js';
import { filesOfImage, KEY } from './boards.js';
import { scratch } from './cli.js';

export const STEPPER = {
  drive: 'stepper',
  pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' },
};

export const startOf = ([xMm, yMm, headingRad = 0]) => ({
  xMm,
  yMm,
  headingDeg: (headingRad * 180) / Math.PI,
});

export const configOf = (entries, defaults = undefined) =>
  parseConfig(
    JSON.stringify({
      defaults,
      robots: entries.map((entry, i) => ({ name: `r${i}`, address: `c0:00:00:00:00:0${i}`, ...entry })),
    }),
  );

/** The boards of `config`, flashed as `flashed` says and standing on `poses`. `env` is the command's, with these boards. */
export async function realBoards(config, { poses = [], flashed = config, mismatch = 0.001 } = {}) {
  const [clock, random] = [new VirtualClock(), seededRandom(1)];
  const world = new World({ clock, seed: 1, tableMm: [1500, 1000], robotDiameterMm: config.robotDiameterMm });
  const boards = flashed.robots.map((robot, i) => {
    const body =
      robot.drive === 'hand'
        ? world.addCard(poses[i])
        : robot.wheels && poses[i] && world.add(robot.wheels, poses[i], { mismatch });
    const files = filesOfImage(imageOf(robot, KEY), robot.address);
    return new VirtualBoard({ clock, random, files, onPin: (...write) => body?.write(...write) });
  });
  await Promise.all(boards.map((board) => board.powerOn()));
  const stops = poseStoreOf({ path: join(scratch(), 'flash.config.json') });
  async function openBoards() {
    const simulated = new SimulatedRadio(boards, { clock, random });
    const radio = { connect: (address) => simulated.connect(address.at(-1)), close: () => simulated.close() };
    return { radio, config, key: KEY, stops, clock };
  }
  return {
    config,
    clock,
    world,
    boards,
    stops,
    env: { ...COMMAND_ENV, findConfig: () => config, openBoards },
  };
}

/** Sends `poses()` ten times a second, and holds the clock until the feed has had each frame. */
export async function track({ fleet, clock }, poses) {
  const socket = new WebSocket(fleet.trackerUrl);
  const closed = once(socket, 'close');
  await once(socket, 'open');
  const send = () => {
    if (socket.readyState !== WebSocket.OPEN) return;
    const robots = poses().flatMap((pose, i) => (pose ? { name: fleet.names[i], ...startOf(pose) } : []));
    socket.send(JSON.stringify({ robots }));
    socket.ping();
    clock.hold(Promise.race([new Promise((resolve) => socket.once('pong', resolve)), closed]));
    clock.after(100, send);
  };
  send();
}
