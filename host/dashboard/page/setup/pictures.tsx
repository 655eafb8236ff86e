// Small drawings of the kinds of robot, and of a webcam over the table. They only decorate the words beside them.
import type { ComponentChildren } from 'preact';

const Picture = ({ children }: { children: ComponentChildren }) => (
  <svg class="picture" viewBox="0 0 120 80" aria-hidden="true">
    {children}
  </svg>
);

const Marker = ({ x, y }: { x: number; y: number }) => (
  <path
    class="ink"
    fill-rule="evenodd"
    d={`M${x - 10} ${y - 10}h20v20h-20zm4 4v4h4v4h4v4h4v-8h-4v-4zm0 8v4h4v-4z`}
  />
);

const Puck = ({ x, y, isLit }: { x: number; y: number; isLit?: boolean }) => (
  <>
    {isLit && <circle class="glow" cx={x} cy={y} r="19" />}
    <circle class="paper" cx={x} cy={y} r="13" />
    <circle class={isLit ? 'lit' : 'soft'} cx={x} cy={y} r="4.5" />
  </>
);

export const PICTURES = {
  hand: () => (
    <Picture>
      <circle class="paper" cx="38" cy="40" r="33" />
      <Marker x={38} y={32} />
      <circle class="soft" cx="38" cy="58" r="9" />
      <circle class="lit" cx="38" cy="58" r="3.5" />
      <circle class="goal" cx="101" cy="50" r="13" />
      <path class="way" d="M73 24q16 -14 26 8m1.5 -8l-1.5 8l-7 -3.5" />
    </Picture>
  ),
  kit: () => (
    <Picture>
      <rect class="soft" x="26" y="42" width="68" height="22" rx="7" />
      <rect class="ink" x="37" y="7" width="46" height="38" rx="5" />
      <path class="leds" d="M54 18h0M66 18h0M48 28h0M54 34h0M60 34h0M66 34h0M72 28h0" />
      <rect class="ink" x="14" y="42" width="11" height="32" rx="4" />
      <rect class="ink" x="95" y="42" width="11" height="32" rx="4" />
      <circle class="paper" cx="46" cy="54" r="6" />
      <circle class="paper" cx="74" cy="54" r="6" />
    </Picture>
  ),
  built: () => (
    <Picture>
      <circle class="paper" cx="60" cy="42" r="33" />
      <rect class="ink" x="24" y="28" width="9" height="28" rx="3" />
      <rect class="ink" x="87" y="28" width="9" height="28" rx="3" />
      <rect class="soft" x="35" y="36" width="15" height="12" rx="2" />
      <rect class="soft" x="70" y="36" width="15" height="12" rx="2" />
      <path class="way" d="M44 49q2 12 9 12M76 49q-2 12 -9 12" />
      <circle class="soft" cx="60" cy="60" r="9" />
      <circle class="lit" cx="60" cy="60" r="3.5" />
      <path class="ink" d="M60 15l9 9h-5.5v7h-7v-7h-5.5z" />
    </Picture>
  ),
  alone: () => (
    <Picture>
      <Puck x={26} y={52} />
      <Puck x={60} y={26} isLit />
      <Puck x={94} y={54} />
    </Picture>
  ),
};

export const CameraPicture = () => (
  <Picture>
    <path class="glow" d="M60 14L8 72h104z" />
    <path class="paper" d="M28 48h64l20 26H8z" />
    <path class="ink" d="M30 50h8l-2 4h-9zM82 50h8l3 4h-9zM18 66h11l-3 6H13zM91 66h11l5 6H94z" />
    <path class="dots" d="M48 57h0M72 55h0M62 66h0" />
    <rect class="ink" x="48" y="3" width="24" height="12" rx="4" />
    <circle class="paper" cx="60" cy="14" r="4.5" />
  </Picture>
);
