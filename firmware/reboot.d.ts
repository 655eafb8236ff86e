declare namespace E {
  function reboot(): void;
}
