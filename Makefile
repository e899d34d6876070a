# `make help` lists the targets.

# Ambit is compiled with your own Go settings, so that make and a plain go command share the build cache. Go does
# without cgo by itself where there is no C compiler. Only the link step differs: it adds the version and the commit.
export PATH := $(CURDIR)/bin:$(PATH)
VERSION := $(shell packaging/version 2>/dev/null)
COMMIT  := $(if $(VERSION),$(shell git rev-parse HEAD 2>/dev/null))
cli     := github.com/ambit-authz/ambit/internal/cli
stamp   := -X $(cli).linkedVersion=$(VERSION) -X $(cli).linkedCommit=$(COMMIT)
ldflags  = -ldflags='$(patsubst -ldflags=%,%,$(filter -ldflags=%,$(shell go env GOFLAGS))) $(stamp)'

# Tools are pinned here, outside go.mod, and built only when missing from bin/.
tool.zed           := github.com/authzed/zed/cmd/zed@v1.2.1
tool.spicedb       := github.com/authzed/spicedb/cmd/spicedb@v1.56.2
tool.golangci-lint := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
tool.oapi-codegen  := github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen@v2.7.2
tool.openfga       := github.com/openfga/openfga/cmd/openfga@v1.23.0
tool.oasdiff       := github.com/oasdiff/oasdiff@v1.39.0
tool.goreleaser    := github.com/goreleaser/goreleaser/v2@v2.11.2

.PHONY: build install run release completions image test tools lint generate clients providers generate-clients lint-clients migrate chaos bench pin help

build: ## Build bin/ambit
	go build $(ldflags) -o bin/ambit ./cmd/ambit

install: ## Put ambit in Go's bin folder, as go install does
	go install $(ldflags) ./cmd/ambit

run: build ## Serve the demo on 127.0.0.1:8080 (ARGS adds flags)
	bin/ambit serve --demo $(ARGS)

# The version comes from packaging/version, so goreleaser needs no tag and no remote, which is what it calls a snapshot.
GORELEASER ?= $(or $(shell command -v goreleaser),bin/goreleaser)

release: $(GORELEASER) ## Build the archives for Linux and macOS and the Debian packages, in dist/
	VERSION=$(or $(VERSION),$(error a release is built from a Git checkout)) COMMIT=$(COMMIT) \
		$(GORELEASER) release --snapshot --clean --parallelism 1 --timeout 2h $(ARGS)

completions: build
	mkdir -p bin/completions
	for shell in bash zsh fish; do bin/ambit completion $$shell >bin/completions/ambit.$$shell || exit; done

# The Dockerfile's first stage is replaced by a folder with the same files, so no image is pulled.
IMAGE        ?= ambit:$(subst +,_,$(or $(VERSION),devel))
CERTIFICATES ?= /etc/ssl/certs/ca-certificates.crt

image: ## Build the container image with buildah (BINARY=FILE reuses a static binary)
	@set -e; stage=$$(mktemp -d); trap 'rm -rf "$$stage"' EXIT; \
	install -d "$$stage/out/data"; install -D -m 0644 "$(CERTIFICATES)" "$$stage/etc/ssl/certs/ca-certificates.crt"; \
	if [ -n "$(BINARY)" ]; then install "$(BINARY)" "$$stage/out/ambit"; \
	else CGO_ENABLED=0 go build -trimpath -buildvcs=false -gcflags=all=-dwarf=false -ldflags='-s -w $(stamp)' -o "$$stage/out/ambit" ./cmd/ambit; fi; \
	buildah $(ARGS) build --format docker --pull=never --build-context build="$$stage" --tag "$(IMAGE)" .

test: ## Run the tests; those that lack a program that CONTRIBUTING.md lists are skipped
	go test -count=1 -vet=off -timeout=30m $(ARGS) ./...
	@for tool in zed spicedb oasdiff psql pgbouncer postfix chromium nginx caddy traefik jq npm php goreleaser buildah docker-compose; do \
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

# With cgo, SpiceDB would compile PostgreSQL's parser from C.
bin/zed bin/spicedb bin/golangci-lint bin/oapi-codegen bin/openfga bin/oasdiff bin/goreleaser:
	CGO_ENABLED=0 GOBIN="$(CURDIR)/bin" go install -ldflags=-w $(tool.$(@F))
