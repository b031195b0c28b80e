# "make release" writes an archive for each system to dist/. Everything else needs only the go command.
version := $(shell git describe --tags --always --dirty)
targets ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

.PHONY: release $(targets)
release: $(targets)
	cd dist && sha256sum extremum-$(version)-*.tar.gz >SHA256SUMS

$(targets): name = extremum-$(version)-$@
$(targets):
	mkdir -p dist/$(name)/licences/echarts
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$@)) GOARCH=$(word 2,$(subst -, ,$@)) go build -trimpath -buildvcs=true -o dist/$(name)/ ./cmd/bench
	cp -r README.md docs dist/$(name)
	cp bench/internal/report/echarts/LICENSE* bench/internal/report/echarts/NOTICE dist/$(name)/licences/echarts
	tar -C dist -czf dist/$(name).tar.gz $(name)
	rm -r dist/$(name)
