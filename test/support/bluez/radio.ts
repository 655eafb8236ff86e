import { onTestFinished, vi } from 'vitest';
import { openBleRadio } from '../../../host/radio/ble/radio.js';
import { startBluez } from './bluez.js';
import { patientClock } from '../patient-clock.js';

export function useEnv(env) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** The real noble in this process, on a stand-in of its own. */
export async function radioOnBluez(options) {
  const bluez = await startBluez(options);
  useEnv(bluez.env);
  const clock = patientClock();
  const radio = await openBleRadio(clock);
  onTestFinished(() => clock.hurry(radio.close()));
  return { bluez, radio, clock };
}
