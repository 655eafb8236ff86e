import { z } from 'zod';
import { MAX_ROBOTS } from '../export/recording.js';
import { RUN_CHOICES } from '../run/spec.js';
import { type PageMessage, SPEEDS } from './protocol.js';

const robot = z.int().nonnegative();
const at = z.tuple([z.number(), z.number()]);

const pageMessage: z.ZodType<PageMessage> = z.object({
  id: z.int(),
  command: z.discriminatedUnion('type', [
    z.object({ type: z.enum(['play', 'pause', 'step', 'stop', 'arrange', 'undo', 'go on', 'forget']) }),
    z.object({ type: z.literal('push'), robot: robot.optional() }),
    z.object({
      type: z.literal('activate'),
      robots: z.array(robot).min(1).max(MAX_ROBOTS),
      snapshot: z.int().nonnegative().optional(),
    }),
    z.object({ type: z.enum(['mark', 'tour']), isOn: z.boolean() }),
    z.object({ type: z.literal('standing'), at: z.enum(['starts', 'left']) }),
    z.object({ type: z.literal('speed'), speed: z.literal(SPEEDS) }),
    RUN_CHOICES.extend({
      type: z.literal('restart'),
      example: z.string().max(300).optional(),
      isAsync: z.boolean().optional(),
    }),
    z.object({ type: z.literal('place'), robot, at }),
    z.object({ type: z.literal('add'), at }),
    z.object({ type: z.literal('remove'), robot }),
  ]),
});

/** Undefined for anything that the page would not send. */
export function parsePageMessage(text: string): PageMessage | undefined {
  try {
    return pageMessage.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
