export const STYLE = `
  :host { all: initial; position: fixed; top: 8px; right: 8px; z-index: 2147483647; }
  * { box-sizing: border-box; }
  aside {
    width: min(340px, 100vw - 16px); max-height: calc(100dvh - 16px); overflow: auto; padding: 2px 10px;
    border: 1px solid #2b3550; border-radius: 8px; background: #0e1320f2; color: #e4e9f5;
    color-scheme: dark; font: 12px/1.5 ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere;
  }
  @media (max-width: 600px) { aside { max-height: 60dvh; } }
  details { padding: 6px 0; }
  details + details { border-top: 1px solid #2b3550; }
  nav { max-height: 30dvh; overflow: auto; }
  summary { cursor: pointer; font-weight: bold; }
  h3 { margin: 8px 0 2px; color: #5eead4; font: inherit; }
  p { margin: 4px 0; }
  dl, label { display: grid; grid-template-columns: 1fr auto; gap: 0 10px; margin: 2px 0; }
  label { grid-template-columns: 2fr 3fr; align-items: center; }
  dt, label { color: #a3aec7; }
  dd { margin: 0; text-align: right; }
  input, select, button { border: 1px solid #2b3550; border-radius: 4px; background: #182036; color: #e4e9f5; font: inherit; }
  input:not([type=checkbox]), select { width: 100%; padding: 1px 5px; }
  input[type=checkbox] { justify-self: start; }
  input[aria-invalid=true] { border-color: #fb7185; }
  button { margin: 2px 4px 2px 0; padding: 1px 6px; cursor: pointer; }
  button:disabled { opacity: 0.4; cursor: default; }
  button[aria-pressed=true] { border-color: #5eead4; }
  output { display: block; grid-column: 1 / -1; color: #fb7185; }
`;
