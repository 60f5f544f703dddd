packages:
  - packages/*
  - tooling/*
  - examples

shellEmulator: true

# Each of these ships a prebuilt binary, so no install script has to run.
ignoredBuiltDependencies:
  - aws-sdk
  - classic-level
  - esbuild
  - leveldown
  - lmdb
  - msgpackr-extract
  - protobufjs
