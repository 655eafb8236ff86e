import { useEffect, useMemo, useState } from 'preact/hooks';
import { markerSheets, type Paper } from '../../../../camera/print/sheet.js';
import { type CameraSetup, configuredSetup } from '../../../../camera/setup.js';
import type { CameraMount } from '../../../../fleet/spec.js';
import { messageOf } from '../../../../system/errors.js';
import { counted } from '../../../../system/words.js';
import { openTrackerFeed } from '../../../../table/tracker/feed.js';
import { Camera } from '../../panels/camera.js';
import { setValue } from '../editing.js';
import { Action } from '../forms/action.js';
import { NumberField, SelectField } from '../forms/fields.js';
import { WebcamChoice } from '../forms/webcam-choice.js';
import { CameraPicture } from '../pictures.js';
import { Sheet, usePrintout } from '../sheets.js';
import type { SetupStore } from '../store.js';
import { hasBody, usesWebcam } from '../tracking.js';

const PAPERS = [
  ['a4', 'A4'],
  ['letter', 'Letter'],
] as const;

const usualPaper = (): Paper => (/-(US|CA|MX|PH)$/.test(navigator.language) ? 'letter' : 'a4');

/** The camera's view on a feed that nobody listens to, so that it can be aimed before anything moves. */
function CameraTrial({ setup, camera }: { setup: SetupStore; camera: CameraSetup }) {
  const [mount, setMount] = useState<CameraMount>();
  useEffect(() => {
    const opening = openTrackerFeed({ names: camera.robots.map(({ name }) => name), clock: setup.clock });
    void opening.then(({ url }) => setMount({ feedUrl: url, setup: camera }));
    return () => void opening.then((feed) => feed.close());
  }, [JSON.stringify(camera)]);
  return mount ? <Camera camera={mount} onFailure={(problem) => setup.tell(problem, 'bad')} /> : null;
}

function printable(setup: SetupStore, paper: Paper) {
  try {
    const names = setup.included.filter(hasBody).map(({ name }) => name);
    const camera = configuredSetup(setup.config, names);
    const { sheets, notes } = markerSheets(camera, paper, { hasCorners: usesWebcam(setup) });
    return { camera, sheets, notes };
  } catch (error) {
    return { sheets: [], notes: [messageOf(error)] };
  }
}

export function MarkersStep({ setup }: { setup: SetupStore }) {
  const { config, included, stored } = setup;
  const [paper, setPaper] = useState(usualPaper);
  const hasWebcam = usesWebcam(setup);
  const { camera, sheets, notes } = useMemo(() => printable(setup, paper), [stored, paper]);
  usePrintout(sheets, paper);
  const wheeled = included.find(({ wheels }) => wheels);
  const hasCards = included.some(({ drive }) => drive === 'hand');
  if (!included.some(hasBody))
    return <p class="lead">Add the boards first, since each marker bears its robot’s name.</p>;
  return (
    <>
      <WebcamChoice setup={setup} />
      {!hasWebcam && !hasCards ? (
        <p class="lead">With no webcam, there is nothing to print.</p>
      ) : (
        <section class="box">
          <h3>Print, cut out and tape down</h3>
          <div class="fields">
            <SelectField<Paper>
              {...{ setup, label: 'Paper', value: paper, options: PAPERS }}
              onChange={setPaper}
            />
            {wheeled && !hasCards && (
              <NumberField
                {...{ setup, label: 'Height of a robot’s top', unit: 'mm', value: wheeled.markerHeightMm }}
                onChange={(mm) => setValue(setup, ['defaults', 'markerHeightMm'], mm)}
              />
            )}
            <Action isPrimary disabled={sheets.length === 0 || setup.isBusy} onClick={() => print()}>
              Print {counted(sheets.length, 'sheet')}
            </Action>
          </div>
          {notes.map((note) => (
            <p class="note caution">{note}</p>
          ))}
          <div class="sheets">
            {sheets.map((shapes, i) => (
              <Sheet shapes={shapes} paper={paper} title={`Sheet ${i + 1}`} />
            ))}
          </div>
          <ul class="advice">
            <li>Print at 100% on matt paper, and check the ruler at the foot of a sheet.</li>
            {hasCards && <li>Tape each board on the dotted circle of the card with its name.</li>}
            {wheeled && (
              <li>Fix each disc flat on its robot, over the middle of the axle, with the arrow forward.</li>
            )}
            {hasWebcam && (
              <li>
                Tape the corners flat: 0 near left, 1 near right, 2 far right and 3 far left. Their centres
                lie {config.table.widthMm} by {config.table.heightMm} mm apart, with equal diagonals.
              </li>
            )}
          </ul>
        </section>
      )}
      {hasWebcam && camera && (
        <section class="box">
          <h3>Hang the webcam</h3>
          <div class="beside">
            {setup.isRunning ? <p>The run has the camera.</p> : <CameraTrial setup={setup} camera={camera} />}
            <div class="stack">
              <CameraPicture />
              <ul class="advice">
                <li>Hang it over the middle, as low as shows all four corners.</li>
                <li>Turn off autofocus, mirroring and background effects.</li>
                <li>Use bright, even light that does not glare on the markers.</li>
                <li>Start the camera, and see that it tracks every robot.</li>
              </ul>
            </div>
          </div>
        </section>
      )}
    </>
  );
}
