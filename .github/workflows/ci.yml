# What needs only the SDK. The tests that need more skip here; .ci/run has those too.
name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet run --project src/Kinetic.Cli -- close samples/shock-moments.csv --grid 40 --extent -10:10
      - run: dotnet test

  deliver:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet tool restore
      - run: dotnet csharpier check .
      - run: dotnet pack Kinetic.Hpc.sln
      - run: build/api-reference
      - run: build/publish
      - uses: actions/upload-artifact@v4
        with:
          name: kinetic
          path: |
            artifacts/packages
            artifacts/api
            artifacts/command
