VERSION := $(shell sed -n 's/^Version = "\(.*\)"/\1/p' FyneApp.toml)
PREFIX ?= /usr/local
LINT_VERSION := v2.15.0
BOM_VERSION := v1.10.0
FUZZ_TIME ?= 2m

# Fyne builds three times as fast with clang.
ifeq ($(origin CC),default)
CC = $(if $(shell command -v clang),clang,cc)
endif
export CC

NEED := scripts/need.sh
# The first toolchains of Go 1.26 know the certified module only by its number.
FIPS_MODULE := $(if $(wildcard $(shell go env GOROOT)/lib/fips140/certified.txt),certified,v1.0.0)
# No path, time or state of the checkout gets into a program.
COMPILE := env GOFIPS140=$(FIPS_MODULE) go build -trimpath -buildvcs=false
BUILD = $(COMPILE) -ldflags '-s -w -X keywright/internal/version.Number=$(VERSION) $(1)'
# Fyne's ci tag needs no OpenGL.
TEST := go test -tags ci

.PHONY: run build programs desktop install test test-long test-race test-approved test-board histories compat lint cross \
	fuzz bench board board-run windows dist docs screenshots clean

run:
ifeq ($(DISPLAY)$(WAYLAND_DISPLAY)$(filter Darwin,$(shell uname)),)
	@$(MAKE) --no-print-directory programs
	@echo "There is no display, so here is the demo in the terminal."
	bin/kwctl demo
else
	@$(MAKE) --no-print-directory build
	bin/keywright
endif

build: programs desktop

programs: compiler
	$(BUILD) -o bin/ ./cmd/kwctl
	CGO_ENABLED=0 $(BUILD) -o bin/ ./cmd/kwradio

desktop: programs
	@$(NEED) pkg-config libgl1-mesa-dev xorg-dev
	$(BUILD) -o bin/ ./cmd/keywright

install: build
	scripts/stage.sh '$(DESTDIR)$(PREFIX)'

# These take whole fleets through a job, or sweep through hundreds of cases.
LONG_TESTS := TestTheMethodsTakeTwoOneAndOneVisits TestAFleetGoesThroughOneCableAndThenARotation \
	TestTakingOverAFleetInService TestAThousandOperationsOverABadCable TestKillingALoadNeverLeavesAFalseRecord \
	TestEachRoleIsRefusedWhatItMayNotDo TestDamageToAnyTableIsFoundAndRepaired TestRandomDamageIsSurvived \
	TestScreens TestAChangeOfThemeReachesHiddenScreens
LONG := '^($(shell echo $(LONG_TESTS) | tr ' ' '|'))$$'

# Many tests wait for a simulated cable, so more packages run at once than two cores would allow.
test: compiler
	$(TEST) -p 3 -timeout 20m -skip $(LONG) ./...

test-long: compiler
	$(TEST) -p 3 -timeout 20m -run $(LONG) ./app/cli ./app/gui ./app/station ./store

test-race: compiler
	$(TEST) -race -timeout 60m ./...

test-approved: programs
	$(TEST) -count 1 -run TestApprovedMode ./app/cli -programs '$(CURDIR)/bin'

HISTORIES ?= 2000

histories: compiler
	go test -tags ci -count 1 -timeout 2h ./app/station/internal/history -histories $(HISTORIES)

# The test runs git and go, whose inputs its cache would not see. Its scenarios mostly wait, so many run at once.
compat: compiler
	@$(NEED) git
	go test -tags ci,compat -count 1 -parallel 12 -timeout 30m -run TestReleases ./internal/compat

BOARD_TOOLS := qemu-system-arm cpio fdisk mtools xz-utils

test-board: compiler
	@$(NEED) $(BOARD_TOOLS)
	for arch in arm arm64; do CGO_ENABLED=0 GOARCH=$$arch GOARM=5 $(BUILD) -o build/kwradio-$$arch ./cmd/kwradio || exit; done
	go test -tags board -count 1 -timeout 60m -v -skip '$(SKIP)' ./devicefw/board

lint: compiler
	@test -z "$$(gofmt -l .)" || { echo "Not formatted:"; gofmt -l .; exit 1; }
	go vet -tags ci,board,compat ./...
	@test -x build/lint-$(LINT_VERSION)/golangci-lint || \
		GOBIN=$(CURDIR)/build/lint-$(LINT_VERSION) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	build/lint-$(LINT_VERSION)/golangci-lint run --build-tags ci,board,compat

# SQLite and OpenGL need cgo, so this covers kwradio and the packages below the vault.
WITHOUT_CGO := ./cmd/kwradio ./devicefw/... ./firmware/... ./keyloader/... ./personality/... ./serialproto/... \
	./internal/coredump ./internal/factor ./internal/files

cross:
	for target in darwin/arm64 windows/amd64; do \
		export CGO_ENABLED=0 GOOS=$${target%/*} GOARCH=$${target#*/}; \
		go build -o /dev/null ./cmd/kwradio && go vet $(WITHOUT_CGO) || exit; done

fuzz: compiler
	@grep -r --include '*_test.go' -o '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read -r package target; do \
		echo "$$package $$target"; $(TEST) -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) -fuzzminimizetime 1s "$$package" || exit; done

bench: desktop
	@$(NEED) xvfb xauth libgl1-mesa-dri xdotool
	$(TEST) -p 1 -run '^$$' -bench . ./devicefw/voice ./personality ./app/station ./app/cli ./app/gui
	xvfb-run -a -s '-screen 0 1280x720x24 -noreset' scripts/bench-start.sh

# A card's factory image has the version of every new radio, whatever the release.
board: VERSION := $(shell sed -n 's/^const FactoryVersion Version = "\(.*\)"/\1/p' firmware/manifest.go)
board:
	@$(NEED) $(BOARD_TOOLS)
	CGO_ENABLED=0 GOARCH=arm GOARM=7 $(BUILD) -o build/kwradio-armv7 ./cmd/kwradio
	scripts/board-card.sh build/kwradio-armv7 build/board

board-run:
	@test -f build/board/card.img || $(MAKE) --no-print-directory board
	scripts/board-run.sh build/board

# clang compiles and MinGW links. clang must be told where Debian keeps libgcc.
MINGW := x86_64-w64-mingw32
FOR_WINDOWS := CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC='clang --target=$(MINGW)' \
	CGO_LDFLAGS="-L$$(dirname $$($(MINGW)-gcc-win32 -print-libgcc-file-name))"

windows: compiler
	@$(NEED) gcc-mingw-w64-x86-64-win32
	scripts/windows-resources.sh $(VERSION)
	$(FOR_WINDOWS) $(call BUILD,-extld $(MINGW)-gcc-win32) -o build/windows/ ./cmd/kwctl ./cmd/kwradio
	$(FOR_WINDOWS) $(call BUILD,-extld $(MINGW)-gcc-win32 -H windowsgui) -o build/windows/ ./cmd/keywright

BOM_TOOL := build/bom-$(BOM_VERSION)/cyclonedx-gomod

$(BOM_TOOL):
	CGO_ENABLED=0 GOBIN=$(CURDIR)/$(@D) go install -trimpath github.com/CycloneDX/cyclonedx-gomod/cmd/cyclonedx-gomod@$(BOM_VERSION)

dist: build windows $(BOM_TOOL)
	@$(NEED) nsis zip dpkg-dev
	BOM_TOOL=$(BOM_TOOL) scripts/dist.sh $(VERSION)

docs: programs
	bin/kwctl manual > docs/command-line.md
	bin/kwctl personality schema > docs/personality.schema.json

screenshots: compiler
	KEYWRIGHT_SCREENSHOTS=$(CURDIR)/docs/images $(TEST) -count 1 -run TestScreens ./app/gui

clean:
	rm -rf bin build dist cmd/*/*.syso

# A target of its own, so that CC is chosen after clang is installed.
.PHONY: compiler
compiler:
	@$(NEED) clang libc6-dev
