# The TypeScript client. Its tests need a server, so test/apps/typescript_test.go runs them.

BIN      := node_modules/.bin
DOCUMENT ?= ../../api/openapi.yaml
# The folder in which `make build` leaves the package.
OUT      ?= .

.PHONY: install generate lint build

install:
	npm ci --ignore-scripts --no-audit --no-fund

generate:
	$(BIN)/tsc -p generator
	node build/generate.js "$(DOCUMENT)" src/generated

lint:
	$(BIN)/tsc -p . --noEmit
	$(BIN)/tsc -p generator --noEmit
	$(BIN)/eslint --max-warnings 0 .

build:
	rm -rf dist
	$(BIN)/tsc -p .
	cp ../../LICENSE .
	npm pack --loglevel warn --pack-destination "$(OUT)"
