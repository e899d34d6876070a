# These targets are for work on the client. Installing the package needs only pip.

ROOT     := $(abspath ../..)
TOOLS    := $(ROOT)/bin/.python
DOCUMENT ?= $(ROOT)/api/openapi.yaml
DIST     ?= dist

.PHONY: install generate lint build

install: $(TOOLS)/.installed node_modules/.package-lock.json ## Install the tools: Python's from conda-forge, and quicktype from npm

generate: install ## Rewrite the types, the methods and the synchronous client from the OpenAPI document
	"$(TOOLS)/bin/python" -m generator "$(DOCUMENT)"

lint: $(TOOLS)/.installed ## Lint all code with ruff, and check its types with mypy
	"$(TOOLS)/bin/ruff" check
	"$(TOOLS)/bin/ruff" format --check
	"$(TOOLS)/bin/mypy"

build: ## Build the source archive and the wheel in DIST, after make install
	"$(TOOLS)/bin/python" -m build --no-isolation --outdir "$(DIST)"

$(TOOLS)/.installed: tools.txt
	micromamba create -y -q -p "$(TOOLS)" --override-channels -c conda-forge --file tools.txt
	touch "$@"

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
