# `make help` lists the targets.

# One set of build settings everywhere, so that the product, its tests and the tools share Go's build cache.
export CGO_ENABLED := 0
export PATH := $(CURDIR)/bin:$(PATH)

# Tools are pinned here, outside go.mod, and built only when missing from bin/.
tool.zed           := github.com/authzed/zed/cmd/zed@v1.2.1
tool.spicedb       := github.com/authzed/spicedb/cmd/spicedb@v1.56.2
tool.golangci-lint := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
tool.oapi-codegen  := github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen@v2.7.2
tool.openfga       := github.com/openfga/openfga/cmd/openfga@v1.23.0
tool.oasdiff       := github.com/oasdiff/oasdiff@v1.39.0

.PHONY: build run test tools lint generate clients providers generate-clients lint-clients migrate chaos bench pin help

build: ## Build bin/ambit
	go build -o bin/ambit ./cmd/ambit

run: build ## Serve the demo on 127.0.0.1:8080 (ARGS adds flags)
	bin/ambit serve --demo $(ARGS)

test: ## Run the tests; those that lack a program that CONTRIBUTING.md lists are skipped
	go test -count=1 -vet=off -timeout=30m $(ARGS) ./...
	@for tool in zed spicedb oasdiff psql pgbouncer postfix chromium nginx caddy traefik jq npm php; do \
		PATH="$$PATH:/usr/sbin" command -v $$tool >/dev/null || echo "Tests that need $$tool were skipped: it is not installed."; \
	done
	@test -d client/typescript/node_modules -a -x bin/.python/bin/python || echo "Tests of the TypeScript and Python clients were skipped: run make clients."
	@test -d internal/testkit/signintest/oidc-provider/node_modules || echo "Tests against oidc-provider were skipped: run make providers."

tools: bin/zed bin/spicedb bin/oasdiff ## Build the tools that tests use: zed, spicedb and oasdiff

lint: bin/golangci-lint ## Lint all code, tests included
	bin/golangci-lint run ./...

generate: bin/oapi-codegen ## Regenerate the generated code, schemas and reference pages
	go generate ./...

clients: ## Install what the TypeScript and Python clients' tests need (needs npm and micromamba)
	$(MAKE) -C client/typescript install
	$(MAKE) -C client/python install

providers: ## Install the OpenID provider that the tests of single sign-on run (needs npm)
	cd internal/testkit/signintest/oidc-provider && npm ci

generate-clients: ## Regenerate those two clients from api/openapi.yaml, after make clients
	$(MAKE) -C client/typescript generate
	$(MAKE) -C client/python generate

lint-clients: ## Lint and type-check them, after make clients
	$(MAKE) -C client/typescript lint
	$(MAKE) -C client/python lint

# zed takes the token from the environment, so it appears on no command line.
MODEL    ?= model.yaml
ENDPOINT ?= $(or $(AMBIT_SPICEDB_ENDPOINT),$(AMBIT_GRPC_LISTEN),127.0.0.1:50051)
INSECURE ?= $(if $(filter 127.0.0.1:% localhost:% [::1]:%,$(ENDPOINT)),true,$(or $(AMBIT_SPICEDB_INSECURE),false))
ZED      ?= $(CURDIR)/bin/zed
zed      := "$(ZED)" --skip-version-check

migrate: build bin/zed ## Make MODEL=model.yaml live at ENDPOINT=127.0.0.1:50051 with zed (needs AMBIT_SPICEDB_TOKEN)
	@set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	export ZED_ENDPOINT="$(ENDPOINT)" ZED_INSECURE="$(INSECURE)" \
		ZED_TOKEN="$${AMBIT_SPICEDB_TOKEN:?set it to the token that SpiceDB expects}"; \
	echo "ambit model compile $(MODEL)"; bin/ambit model compile "$(MODEL)" >"$$work/new.zed"; \
	echo "zed validate"; (cd "$$work" && $(zed) validate new.zed); \
	echo "zed schema diff"; $(zed) schema read >"$$work/live.zed"; $(zed) schema diff "$$work/live.zed" "$$work/new.zed"; \
	echo "zed schema write"; $(zed) schema write "$$work/new.zed"

chaos: bin/zed bin/spicedb ## Run the long fault-injection tests (needs PostgreSQL)
	AMBIT_CHAOS=long go test -count=1 -timeout=30m -v ./test/chaos

bench: build bin/spicedb bin/openfga ## Measure Ambit beside OpenFGA and SpiceDB (needs PostgreSQL)
	go run ./bench $(ARGS)

# CI=true makes a missing server an error, so that no part of a release is skipped.
pin: bin/spicedb ## Keep the data and interfaces of RELEASE=commit in testdata/releases (needs PostgreSQL)
	@set -e; commit=$$(git rev-parse --short=7 --verify "$(or $(RELEASE),$(error name the release: make pin RELEASE=commit))^{commit}"); \
	work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; source="$$work/$$commit"; mkdir "$$source"; \
	git archive "$$commit" | tar -x -C "$$source"; \
	echo "Building $$commit"; go build -C "$$source" -buildvcs=false -o bin/ambit ./cmd/ambit; \
	CI=true go test -count=1 -vet=off -run '^TestPinning$$' ./test/releases -pin "$$source"; \
	echo "Wrote testdata/releases/$$commit"

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-17s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

bin/zed bin/spicedb bin/golangci-lint bin/oapi-codegen bin/openfga bin/oasdiff:
	GOBIN="$(CURDIR)/bin" go install -ldflags=-w $(tool.$(@F))
