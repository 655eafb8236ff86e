import type { CarriedRobot } from './hand/carried-robot.js';
import type { TableRobot } from './table-robot.js';

/** A robot on the table drives, or is carried by a person. */
export type AnyRobot = TableRobot | CarriedRobot;
