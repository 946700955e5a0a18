# For https://pre-commit.com. One process gets all the files, so that the repository is loaded once.
- id: bivar
  name: bivar
  description: Finds the code that strictFunctionTypes would reject. pre-commit builds bivar with Rust, once.
  entry: bivar check
  language: rust
  files: \.([cm]?[jt]s|[jt]sx|vue|svelte)$
  require_serial: true
- id: bivar-npm
  name: bivar
  description: The same, with the bivar that is installed in node_modules.
  entry: npx --no -- bivar check
  language: system
  files: \.([cm]?[jt]s|[jt]sx|vue|svelte)$
  require_serial: true
