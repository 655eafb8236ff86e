// Seeded virtual runs on a bad radio. It exits with an error at the first wrong move.
import { playTroubledRuns } from '../test/host/simulator/troubled.js';

const RUNS = 1000;

const { lost, rebooted, dropped } = await playTroubledRuns(RUNS);
console.log(
  `${RUNS} runs ended with no wrong move, through ${lost} lost links, ${rebooted} reboots and ${dropped} dropped robots.`,
);
