/** Takes the focus off something that is being removed, or a second Delete would fall on whatever takes its place. */
export const focusTable = (): void =>
  document.querySelector<SVGElement>('.scene')?.focus({ preventScroll: true });
