/** Templates are real files; the bundler and the test runner inline them. */
declare module '*?raw' {
  const text: string
  export default text
}

/** A module with all that it imports, as the source of a Worker. */
declare module '*?thread' {
  const source: string
  export default source
}

/** AssemblyScript as WebAssembly, in base64. */
declare module '*?assembled' {
  const code: string
  export default code
}

/** Filled in by the bundler. `build` is a digest of the sources, which tells two copies of one version apart. */
declare const LADING: { readonly version: string; readonly build: string }

/** Node's own `import()`, handed in by start.ts: code that comes from V8's code cache has none. */
declare function importNatively(specifier: string): Promise<object>
