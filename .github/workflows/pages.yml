# Publishes the book. First, in the repository's settings, set the source of Pages to "GitHub Actions".
name: pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      BLR_CACHE: ${{ github.workspace }}/build/cache
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Keep the explorers' scenes, which take most of the time
        uses: actions/cache@v5
        with:
          path: build/cache/scenes
          key: scenes-${{ github.sha }}
          restore-keys: scenes-
      - run: python run.py book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: book

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
