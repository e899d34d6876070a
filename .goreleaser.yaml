# `make release` runs this, and gives it VERSION and COMMIT. It writes dist/, and publishes nothing.
version: 2
project_name: ambit

before:
  hooks:
    - make completions

snapshot:
  version_template: '{{ trimprefix .Env.VERSION "v" }}'

builds:
  - main: ./cmd/ambit
    env: [CGO_ENABLED=0]
    targets: [linux_amd64, linux_arm64, darwin_amd64, darwin_arm64]
    flags: [-trimpath, -buildvcs=false]
    gcflags: [all=-dwarf=false] # It would be stripped, and takes a good part of the compiler's time.
    ldflags:
      - -s -w
      - -X github.com/ambit-authz/ambit/internal/cli.linkedVersion=v{{ .Version }}
      - -X github.com/ambit-authz/ambit/internal/cli.linkedCommit={{ .Env.COMMIT }}

archives:
  - formats: [tar.gz]
    wrap_in_directory: true
    files:
      - LICENSE
      - README.md
      - docs
      - {src: bin/completions/*, dst: completions}

nfpms:
  - formats: [deb]
    description: |-
      access layer for multi-tenant products
      Ambit keeps tenants, people and resources, and answers through SpiceDB
      whether a person may do something.
    homepage: https://github.com/ambit-authz/ambit
    maintainer: The Ambit authors
    license: Apache-2.0
    section: net
    priority: optional
    dependencies: [adduser, ca-certificates]
    contents:
      - {src: packaging/ambit.service, dst: /lib/systemd/system/ambit.service, file_info: {mode: 0644}}
      - {src: packaging/ambit.yaml, dst: /etc/ambit/ambit.yaml, type: config, file_info: {mode: 0640}}
      - {src: bin/completions/ambit.bash, dst: /usr/share/bash-completion/completions/ambit, file_info: {mode: 0644}}
      - {src: bin/completions/ambit.zsh, dst: /usr/share/zsh/vendor-completions/_ambit, file_info: {mode: 0644}}
      - {src: bin/completions/ambit.fish, dst: /usr/share/fish/vendor_completions.d/ambit.fish, file_info: {mode: 0644}}
      - {src: LICENSE, dst: /usr/share/doc/ambit/copyright, file_info: {mode: 0644}}
      - {src: docs, dst: /usr/share/doc/ambit/docs}
    scripts:
      postinstall: packaging/postinst
      preremove: packaging/prerm
      postremove: packaging/postrm

checksum:
  name_template: checksums.txt

release:
  disable: true
