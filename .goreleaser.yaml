version: 2
project_name: jumpvol

before:
  hooks:
    - sh -c 'mkdir -p completions && for shell in bash zsh fish powershell; do go run ./cmd/bayes completion $shell > completions/bayes.$shell; done'
    - sh -c 'go run ./internal/release/notices > THIRD-PARTY-NOTICES.txt'

builds:
  - main: ./cmd/bayes
    binary: bayes
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    ldflags:
      - -s -w -X github.com/jumpvol/jumpvol/internal/release/version.released=v{{ .Version }}
    flags: [-trimpath]
    mod_timestamp: "{{ .CommitTimestamp }}"
    hooks:
      post:
        - >-
          python3 bindings/python/backend/jumpvol_build.py --binary "{{ .Path }}" --target {{ .Os }}/{{ .Arch }}
          --version {{ .Version }} --notices THIRD-PARTY-NOTICES.txt --out dist/wheels

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files: [README.md, CHANGELOG.md, LICENSE, THIRD-PARTY-NOTICES.txt, docs, completions, examples/slurm, series/builtin]

checksum:
  name_template: checksums.txt
  extra_files:
    - glob: dist/wheels/*.whl

release:
  extra_files:
    - glob: dist/wheels/*.whl
