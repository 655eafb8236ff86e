const waiting: (() => void)[] = [];
// A timer would wait 4 ms, and a second in a hidden tab. A message does not.
const { port1, port2 } = new MessageChannel();
port2.addEventListener('message', () => waiting.shift()?.());
port2.start();

export function nextTurn(): Promise<void> {
  port1.postMessage(null);
  return new Promise((resolve) => waiting.push(resolve));
}

/** No message is delivered before every promise job has run. */
export const promisesSettled = (): Promise<void> => nextTurn();
