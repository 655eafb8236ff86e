import { useLayoutEffect, useRef } from 'preact/hooks';
import { buildsIn } from '../../../../files/config/builds.js';
import { Camera } from '../../panels/camera.js';
import { calibrate } from '../calibrating.js';
import { Action } from '../forms/action.js';
import { WebcamChoice } from '../forms/webcam-choice.js';
import { RobotRow } from '../robot-list.js';
import { isReady } from '../status.js';
import type { Calibrating, SetupStore } from '../store.js';
import { usesWebcam } from '../tracking.js';

function QuestionForm({ question }: Required<Pick<Calibrating, 'question'>>) {
  const { text, choices, unit, hint, answer } = question;
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    form.current!.reset();
    form.current!.querySelector<HTMLElement>('input, button')!.focus();
  }, [question]);
  function onSubmit(event: SubmitEvent) {
    event.preventDefault();
    answer(form.current!.querySelector('input')?.value ?? '');
  }
  return (
    <form ref={form} class="box question" aria-labelledby="question" onSubmit={onSubmit}>
      <p id="question">{text}</p>
      {hint && <p class="note bad">{hint}</p>}
      <div class="buttons">
        {unit && (
          <label>
            <input aria-label={`${text} (${unit})`} autocomplete="off" /> {unit}
          </label>
        )}
        {choices ? (
          Object.entries(choices).map(([line, label]) => (
            <Action onClick={() => answer(line)}>{label}</Action>
          ))
        ) : (
          <button class="primary">{unit ? 'Enter' : 'Go'}</button>
        )}
      </div>
    </form>
  );
}

/** It takes the whole step, so that nothing of it is out of sight. */
function Measuring({ setup, name, camera, question, isMoving }: Calibrating & { setup: SetupStore }) {
  return (
    <div class="measuring">
      {camera && <Camera camera={camera} onFailure={(problem) => setup.tell(problem, 'bad')} />}
      {question && <QuestionForm question={question} />}
      {isMoving && !camera && <p class="box question">{name} is moving. Watch it.</p>}
    </div>
  );
}

export function CalibrateStep({ setup }: { setup: SetupStore }) {
  if (setup.calibrating) return <Measuring setup={setup} {...setup.calibrating} />;
  const { robots } = setup.config;
  const builds = buildsIn(setup.stored.configText);
  if (!robots.some(({ wheels }) => wheels)) return <p class="lead">Add the boards first.</p>;
  return (
    <>
      <p class="lead">
        No two wheels are alike, so each robot is measured once. Switch its motors on, with charged batteries.{' '}
        {usesWebcam(setup)
          ? 'Give it 500 mm of clear table ahead. It sets off as soon as the webcam sees it, and measures itself.'
          : 'You need a long ruler, a protractor and a straight line of a metre.'}
      </p>
      <WebcamChoice setup={setup} />
      <ul class="roster">
        {robots.map((robot, i) => {
          const { isCalibrated } = builds[i];
          const actions = isReady(setup, robot) && (
            <Action
              label={`Calibrate ${robot.name}`}
              isPrimary={!isCalibrated}
              disabled={setup.isBusy}
              onClick={() => calibrate(setup, robot)}
            >
              Calibrate
            </Action>
          );
          const whenReady = isCalibrated
            ? ({ label: 'Calibrated', tone: 'good' } as const)
            : ({ label: 'Not calibrated', tone: 'caution' } as const);
          return robot.wheels && <RobotRow key={robot.name} {...{ setup, robot, actions, whenReady }} />;
        })}
      </ul>
    </>
  );
}
