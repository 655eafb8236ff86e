/** Hands the user a file. */
export function download(name: string, content: BlobPart): void {
  const anchor = document.createElement('a');
  // With no type of its own a browser would add ".txt" to some names.
  anchor.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
