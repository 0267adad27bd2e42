PYTHON ?= python3
# Use the machine's uv if it has one; otherwise pip installs a private copy into .uv.
UV := $(if $(shell command -v uv),uv,.uv/bin/uv)
BIN := .venv/bin
# Two tests run at once, so more threads of linear algebra would only wait for each other.
# The tests start hundreds of interpreters, which should not each compile what they import.
FOR_TESTS := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
PYTEST := $(FOR_TESTS) $(BIN)/python -m pytest -n 2 --dist worksteal
# Only the pinned versions are installed, and each download is checked against its hash.
INSTALL := $(UV) pip install --python $(BIN)/python --constraints requirements.txt
# The commits that are released. Each has its pins in tests/released.
RELEASES := $(notdir $(patsubst %/surface.json,%,$(wildcard tests/released/*/surface.json)))
LAST_RELEASE := 158fd5d
# Other Pythons and programs come from conda-forge, into .envs.
CONDA ?= $(firstword $(foreach name,micromamba mamba conda,$(shell command -v $(name))) micromamba)
CREATE := $(CONDA) create --quiet --yes --override-channels --channel conda-forge --prefix
# With QUICK=1, as in .ci/run, a long target takes a sample of its work.
SLOW := -m "slow$(if $(QUICK), and not thorough)"
SAMPLE := tests/released tests/core/kernels/test_cache.py tests/classroom/figures/test_painting.py \
  tests/classroom/exercises/test_workshop.py notebooks/00_start_here.ipynb
IN_ENV = $(FOR_TESTS) NUMBA_CACHE_DIR=$(CURDIR)/.envs/$@/numba
TEST_IN_ENV = $(IN_ENV) .envs/$@/bin/python -m pytest -n 2 --nbval -m "not slow" $(if $(QUICK),$(SAMPLE)) $(ARGS)

.PHONY: lab setup test slow claims keys released term bounds lowest newest conda hub workflows
.PHONY: notebooks slides present site book site-check bench capacity requirements

lab: setup
	$(BIN)/hopfield lab $(ARGS)

setup: .venv/installed

.venv/installed: pyproject.toml requirements.txt | $(filter .uv/%,$(UV))
	test -x $(BIN)/python || $(UV) venv --quiet --allow-existing $(if $(filter python3,$(PYTHON)),,--python $(PYTHON)) .venv
	$(INSTALL) --editable . --group dev
	touch $@

test: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) --nbval -m "not slow" $(ARGS)

slow: setup
	$(PYTEST) $(SLOW) --ignore tests/site --ignore tests/machines/test_hub.py $(ARGS)

# Two parts of `make slow`. The lessons' conclusions that take long to test:
claims: setup
	$(PYTEST) -m slow tests/claims $(ARGS)

# And from a release's wheel to marked homework, in environments of their own:
term: setup
	$(PYTEST) tests/classroom/course/test_term.py $(ARGS)

# `make slow` presses every key on every slide of four decks. This does so on all of them.
keys: setup
	HOPFIELD_EVERY_DECK=1 $(PYTEST) tests/classroom/course/test_slides.py -k every_key $(ARGS)

# Learners hold copies of the released notebooks, which must pass with today's package.
released: setup
	@set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	for commit in $(RELEASES); do \
	  sample=$$([ -z "$(QUICK)" ] || [ $$commit = $(LAST_RELEASE) ] || echo "00_ or 01_ or 02_ or 13_"); \
	  git archive --prefix=$$commit/ -o "$$scratch/tar" $$commit notebooks || \
	    { echo "This needs the whole history. In a shallow clone, run: git fetch --unshallow"; exit 1; }; \
	  tar -xf "$$scratch/tar" -C "$$scratch"; \
	  $(FOR_TESTS) $(BIN)/hopfield check "$$scratch/$$commit/notebooks" -n 2 -k "$$sample" $(ARGS); \
	done

bounds: lowest newest

# The oldest Python, with each package at its lower bound in pyproject.toml.
lowest: setup
	rm -rf .envs/$@ && $(CREATE) $(CURDIR)/.envs/$@ python=3.11
	$(UV) pip compile --quiet --python .envs/$@/bin/python --resolution lowest-direct --all-extras \
	  -o .envs/$@/pins.txt pyproject.toml
	$(UV) pip install --quiet --python .envs/$@/bin/python -r .envs/$@/pins.txt --editable . --group dev
	$(TEST_IN_ENV)

# The newest Python and packages. QUICK keeps our pins, so that only a change of ours can fail it.
newest: setup
	rm -rf .envs/$@ && $(CREATE) $(CURDIR)/.envs/$@ python$(if $(QUICK),=3.15)
	$(UV) pip install --quiet --python .envs/$@/bin/python $(if $(QUICK),--constraints requirements.txt) \
	  --editable . --group dev
	$(TEST_IN_ENV)

conda:
	rm -rf .envs/$@ && $(CONDA) env create --quiet --yes --prefix $(CURDIR)/.envs/$@ --file environment.yml
	$(IN_ENV) $(CONDA) run --prefix $(CURDIR)/.envs/$@ hopfield check notebooks $(if $(QUICK),-k 00_,-n 2) $(ARGS)

hub: setup | .envs/tools
	$(INSTALL) --quiet --group hub
	PATH="$(CURDIR)/.envs/tools/bin:$$PATH" $(BIN)/python -m pytest tests/machines/test_hub.py $(ARGS)

workflows: | .envs/tools
	PATH="$(CURDIR)/.envs/tools/bin:$$PATH" actionlint .github/workflows/*.yml docs/check-course.yml

.envs/tools:
	$(CREATE) $(CURDIR)/$@ actionlint shellcheck configurable-http-proxy

notebooks: setup
	$(BIN)/python tools/refresh_notebooks.py $(ARGS)

slides: setup
	$(BIN)/hopfield slides $(ARGS)

present: setup
	$(BIN)/hopfield present $(ARGS)

site: setup
	$(INSTALL) --quiet --group site
	$(BIN)/python -m tools.site $(ARGS)

book:
	$(MAKE) site ARGS=--book

# Builds the site, and then uses every page of it in Chromium.
site-check: site
	$(PYTEST) $(SLOW) tests/site

# The packages that we are measured against, and our last release, go in a folder of their own.
bench: setup
	$(UV) pip install --quiet --python $(BIN)/python --target .peers --no-deps -r benchmarks/peers.txt
	git archive --prefix=released/ $(LAST_RELEASE) hopfield_core notebooks | tar -x -C .peers
	PYTHONPATH=.peers:tests/helpers $(BIN)/python -m benchmarks $(ARGS)

capacity: setup
	$(BIN)/python -m tools.capacity $(ARGS)

# Keeps the present pins where it can. ARGS=--upgrade moves them all on.
requirements: | $(filter .uv/%,$(UV))
	$(UV) pip compile --quiet --universal --generate-hashes --no-annotate --python-version 3.11 \
	  --custom-compile-command "make requirements" -o requirements.txt \
	  pyproject.toml --all-extras --group dev --group hub --group site $(ARGS)

.uv/bin/uv:
	$(PYTHON) -m venv .uv
	.uv/bin/python -m pip install --quiet uv
