import * as z from 'zod';
import { cameraSchema } from './camera.js';
import { calibrationSchema } from './drive.js';
import { DRIVER_FILE, type DriveName, FIRMWARE_KINDS } from './drives.js';
import { listed } from './words.js';
import { ADDRESS_PATTERN } from './address.js';
import { BOARD_KINDS, BOARD_TITLES, DEFAULT_BOARD } from './boards.js';

export const CONFIG_VERSION = 1;

/** The core is exact for this many towers. */
const MAX_ROBOTS = 64;

/** The markers below this id are the table's corners. */
export const FIRST_MARKER_ID = 4;

const pin = z
  .string()
  .regex(/^D\d{1,2}$/, { error: 'write a pin as a capital D and its number, such as "D30"' });

const pins = z.strictObject({
  left: z
    .array(pin)
    .describe(
      'The left wheel: 1 pin for a servo, 2 for a DC motor, 4 or 2 for a stepper. For pwm-dir, PWM and then 1 or 2 for the direction.',
    ),
  right: z.array(pin).describe('The right wheel, in the same order.'),
  enable: pin.describe('High while the motors run. Steppers on 2 pins each need it.').optional(),
});

const size = (least: number, most: number, description: string) =>
  z.number().min(least).max(most).describe(description).optional();

const WHICH_DRIVE = `give ${listed([...FIRMWARE_KINDS.map((kind) => `"${kind}"`), 'the .ts or .js file of your own driver'])}`;
const driverFile = z.string().regex(DRIVER_FILE, { error: WHICH_DRIVE }) as z.ZodType<DriveName>;

/** What `defaults` and a robot may both set. */
const build = z.strictObject({
  board: z.enum(BOARD_KINDS).describe(`${BOARD_TITLES}. Default: ${DEFAULT_BOARD}.`).optional(),
  drive: z
    .union([z.enum(FIRMWARE_KINDS), driverFile], { error: WHICH_DRIVE })
    .describe(
      'The motors, the file of your own driver, or hand for a board that a person carries. With none, the default, the board is a point that moves in its memory alone.',
    )
    .optional(),
  pins: pins.describe('Where the motor driver is wired.').optional(),
  pwmHz: size(50, 100_000, 'The frequency on the PWM pins of a pwm-dir drive. Default: 20000.'),
  calibration: calibrationSchema.describe('What calibrating the robot measures.').optional(),
  markerHeightMm: size(0, 500, "The height of the robot's marker above the table. Default: 50."),
});

const start = z.strictObject({
  xMm: z.number().min(-30_000).max(30_000).describe("From the table's left edge."),
  yMm: z.number().min(-30_000).max(30_000).describe("From the table's near edge."),
  headingDeg: size(-360, 360, 'Anticlockwise from +x. Default: 0.'),
});

const robot = z.strictObject({
  name: z
    .string()
    .regex(/^\S(.{0,38}\S)?$/, { error: 'give a name of 1 to 40 characters, with no space at either end' })
    .refine((name) => !/\p{Cc}/u.test(name), { error: 'give a name with no control characters' })
    .describe('What commands, traces and the dashboard call the robot.'),
  address: z
    .string()
    .regex(ADDRESS_PATTERN, { error: 'copy the address that a scan lists, such as "c4:7f:51:0a:5c:1e"' })
    .describe('Its Bluetooth address. If you leave it out, adding a board fills it in.')
    .optional(),
  ...build.shape,
  start: start.describe('Where the robot stands when a run begins.').optional(),
  markerId: z
    .int()
    .min(FIRST_MARKER_ID)
    .max(999)
    .describe('The id of its printed marker. Default: 4 for the first robot, 5 for the second, and so on.')
    .optional(),
});

const table = z.strictObject({
  widthMm: size(100, 30_000, 'Along x. Default: 1500.'),
  heightMm: size(100, 30_000, 'Along y. Default: 1000.'),
  cellMm: size(0.01, 100, 'The size of a cell of the grid. Default: 1.'),
});

export const configSchema = z
  .strictObject({
    $schema: z.string().describe('Where editors find this schema.').optional(),
    version: z.literal(CONFIG_VERSION).describe("The version of this file's format.").optional(),
    table: table.describe('The surface that the robots share.').optional(),
    robotDiameterMm: size(
      10,
      1000,
      'The smallest circle about the axle that holds a robot. Default: by the drives, 70 for most.',
    ),
    maxLinks: z
      .int()
      .min(1)
      .max(MAX_ROBOTS)
      .describe('How many boards the adapter can hold at once. Default: 5.')
      .optional(),
    camera: cameraSchema.describe('The overhead camera and its markers.').optional(),
    defaults: build.describe('Settings for every robot that does not give its own.').optional(),
    robots: z.array(robot).max(MAX_ROBOTS).describe('The fleet.'),
  })
  .meta({ title: 'gatherbot fleet (flash.config.json)' });

export type ConfigFile = z.infer<typeof configSchema>;
export type RobotEntry = z.infer<typeof robot>;

/** The JSON Schema for editors. The two extra keywords let VS Code accept comments and trailing commas. */
export function configJsonSchema(): z.core.JSONSchema.JSONSchema {
  const schema = z.toJSONSchema(configSchema, { target: 'draft-7', io: 'input' });
  return { ...schema, allowComments: true, allowTrailingCommas: true };
}
