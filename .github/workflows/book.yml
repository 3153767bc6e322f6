name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include: # the parts of .ci/run
          - {part: newest, python: "3.13"}
          - {part: oldest, python: "3.11"}
          - {part: install, python: "3.11"}
    runs-on: ubuntu-latest
    # Debian, because its chromium, auto-07p and xppaut are ordinary packages.
    container: python:${{ matrix.python }}-bookworm
    timeout-minutes: 60
    env:
      EPIMODELS_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # a package cannot be installed from a shallow clone
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run ${{ matrix.part }}
      - if: matrix.part == 'newest'
        run: make pdf VENV=.venv-newest # into _build/html, with the Chromium that .ci/run installed
      - if: matrix.part == 'newest'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab opens notebooks only from GitHub. This branch holds the book's downloads, and nothing else.
  colab:
    needs: deploy
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: github-pages
      - name: Put the notebooks that install the package on the branch colab
        run: |
          git switch --orphan colab
          tar --extract --file artifact.tar --strip-components 2 ./_sources/notebooks
          git add notebooks
          git -c user.name=github-actions -c user.email=github-actions@users.noreply.github.com \
            commit --message "Notebooks for Colab, from $GITHUB_SHA"
          git push --force origin colab
