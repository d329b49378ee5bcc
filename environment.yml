# Everything that building and testing spectrawalk needs, for a user without root:
#     micromamba create --file environment.yml && micromamba activate spectrawalk && make
# conda and mamba read it too. docs/install.md has the rest.
name: spectrawalk
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build
  - gcc
  - binutils
  - make
  - pkg-config
  - openmpi>=5
  - scalapack
  - openblas
  - gsl
  - json-c
  - muparser
  - gmp
  # To plot
  - gnuplot
  # To test
  - cmocka
  - gxx
  - groff
  - jq
  - numpy
  - pip
  - procps-ng
  - pytest
