// Virtual boards at real addresses, in virtual time, with all that passes between them and the host on record.
import { flashBoard } from '../../../../host/boards/flash/flash.js';
import { withConnection } from '../../../../host/boards/flash/connection.js';
import { openSession } from '../../../../host/radio/link/session.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { textOf } from '../../../../host/system/bytes.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { imageFor, jobFor, KEY, virtualBoard } from '../../../support/boards.js';

export const ADDRESSES = ['c4:00:00:00:00:00', 'c4:00:00:00:00:01'];

/** One board for each Storage given. `remembered` is the list of services that the computer keeps, if it keeps one. */
export async function benchOf(...storages) {
  const clock = new VirtualClock();
  const boards = await Promise.all(storages.map((files) => virtualBoard({ clock, files })));
  const simulated = new SimulatedRadio(boards, { clock, random: Math.random });
  const bench = { clock, boards, remembered: undefined, sent: [], heard: [] };

  async function connect(address) {
    const link = await simulated.connect(address.at(-1));
    return {
      closed: link.closed,
      close: () => link.close(),
      offers: (service) => bench.remembered?.includes(service) ?? link.offers(service),
      async listen(service, onPacket) {
        if (!link.offers(service) || !this.offers(service))
          throw new Error(`There is no ${service} service.`);
        await link.listen(service, (packet) => {
          bench.heard.push(textOf(packet));
          // A busy board puts XOFF and XON anywhere in what the UART sends.
          onPacket(
            service === 'repl'
              ? Uint8Array.of(...packet.subarray(0, 9), 0x13, 0x11, ...packet.subarray(9))
              : packet,
          );
        });
      },
      write(service, packet) {
        bench.sent.push(textOf(packet));
        return link.write(service, packet);
      },
    };
  }

  return Object.assign(bench, {
    radio: { connect, close: () => simulated.close() },
    flash: (address = ADDRESSES[0], image = imageFor()) =>
      clock.drive(flashBoard(bench, jobFor(image, address))),
    /** As a run does. */
    open: (address = ADDRESSES[0], use = (session) => session.hello) =>
      clock.drive(
        withConnection(bench, address, async (connection) =>
          use(await openSession(connection, { key: KEY, address, clock }), connection),
        ),
      ),
  });
}
