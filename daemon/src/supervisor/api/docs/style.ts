/** The dashboard's colours. */
export const style = `
:root {
  color-scheme: light dark;
  --line: light-dark(#e4e4e8, #29292e);
  --muted: light-dark(#61616b, #9d9da8);
  background: light-dark(#ffffff, #111113);
  color: light-dark(#1b1b1f, #ececef);
  font: 14px/20px system-ui, sans-serif;
}
main { max-width: 960px; margin: 40px auto; padding: 0 8px; overflow-wrap: anywhere }
h1 { font-size: 24px }
h2 { font-size: 16px; margin: 40px 0 8px }
h3 { font-size: 14px; margin: 20px 0 4px }
h2::first-letter, h3::first-letter, nav a::first-letter { text-transform: uppercase }
a { color: light-dark(#4f46e5, #9a9cff) }
nav { display: flex; flex-wrap: wrap; gap: 8px 20px }
code, .type, summary b { font: 13px/20px ui-monospace, monospace }
details { border-top: 1px solid var(--line) }
details > div { padding: 0 0 16px 16px }
summary { padding: 8px 0; cursor: pointer }
summary b { display: inline-block; width: 52px; font-weight: 600 }
summary span { color: var(--muted); margin-left: 8px }
dl { display: grid; grid-template-columns: minmax(120px, max-content) 1fr; gap: 4px 16px;
  margin: 8px 0; padding-left: 12px; border-left: 1px solid var(--line) }
dd { margin: 0 }
.type { color: var(--muted); margin: 0 4px 0 0 }
@media (max-width: 600px) {
  summary span { display: block; margin: 0 }
  dl { display: block }
  dd { margin-bottom: 8px }
}
`
