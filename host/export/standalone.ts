import { sha256 } from '@noble/hashes/sha2.js';
import { readAsset } from '../system/assets.js';
import { base64Of } from '../system/bytes.js';
import { escaped } from '../system/svg.js';
import type { Recording } from './recording.js';

const asset = (name: string): string => new TextDecoder().decode(readAsset(`dist/dashboard/${name}`));

const hashOf = (text: string): string => `'sha256-${base64Of(sha256(new TextEncoder().encode(text)))}'`;

/** The dashboard's page as one file. Its policy allows its own script and style, what `allowed` adds, and no request. */
export function onePage(script: string, style: string, { before = '', allowed = '' }): string {
  const policy = `default-src 'none'; style-src ${hashOf(style)}; img-src data:; script-src ${hashOf(script)}${allowed}`;
  const [head, body] = [
    `<meta http-equiv="Content-Security-Policy" content="${policy}" /><style>${style}</style>`,
    `${before}<script id="program" type="module">${script}</script>`,
  ];
  return asset('index.html').replace(/<link rel="stylesheet"[^>]*>|<script[^>]*><\/script>/g, (tag) =>
    tag.startsWith('<link') ? head : body,
  );
}

/** The dashboard's page as one file, with a recorded run inside it. */
export function standalonePage(recording: Recording, name: string): string {
  // With no "<" left in it, no name can end the element or open a comment.
  const run = JSON.stringify({ name, recording }).replaceAll('<', '\\u003c');
  const page = onePage(asset('page.js'), asset('page.css'), {
    before: `<script id="run" type="application/json">${run}</script>`,
  });
  return page.replace('<title>', () => `<title>${escaped(name.replace(/\.jsonl$/i, ''))} – `);
}
