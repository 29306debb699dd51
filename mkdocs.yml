site_name: planarsp
site_description: Shortest paths and optimal cycles in planar digraphs with negative weights
site_dir: build/site
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, search.highlight]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

hooks: [docs/site_hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/site_hooks.py:PublicInterface]
            preload_modules: [_planarsp]
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_unknown_params: false }  # numpydoc checks these.
            filters: public
            heading_level: 2
            line_length: 88
            members_order: [__all__, source]
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_if_no_docstring: true
            show_labels: false
            show_root_toc_entry: false
            show_source: false

nav:
  - Home: index.md
  - tutorial.md
  - How-to guides:
      - how-to/load-a-graph.md
      - how-to/nearest.md
      - how-to/detours.md
      - how-to/constraints.md
      - how-to/arbitrage.md
      - how-to/cycle-times.md
      - how-to/many-queries.md
      - how-to/cost-surfaces.md
      - how-to/meshes.md
      - how-to/flows.md
      - how-to/segmentation.md
      - how-to/measure-objects.md
      - how-to/other-structure.md
      - how-to/existing-code.md
      - how-to/building-blocks.md
  - Explanation:
      - explanation/terms.md
      - explanation/choosing.md
      - explanation/numbers.md
      - explanation/architecture.md
      - explanation/papers.md
      - benchmarks.md
  - Reference:
      - reference/conventions.md
      - reference/command-line.md
      - reference/formats.md
      - reference/tables.md
      - reference/index-format.md
      - reference/drop-ins.md
      - Python API:
          - reference/api/planarsp.md
          - reference/api/plot.md
          - reference/api/raster.md
          - reference/api/segmentation.md
          - reference/api/csgraph.md
          - reference/api/distributed.md
          - reference/api/separators.md
          - reference/api/ddg.md
          - reference/api/monge.md
  - bibliography.md
  - contributing.md
