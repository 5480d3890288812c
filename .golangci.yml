version: "2"
run:
  build-tags: [ci, board, compat]
  timeout: 20m
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, lll, misspell, unconvert, unparam]
  exclusions:
    rules:
      # The tests go on covering the deprecated names, which were released.
      - {linters: [staticcheck], path: _test\.go, text: SA1019}
      - linters: [forbidigo]
        path-except: app/station/internal/rules/
  settings:
    errorlint:
      # A cause is sometimes given as text on purpose, so that it is not taken for the outcome.
      errorf: false
    lll:
      line-length: 120
    forbidigo:
      # Imports cannot say this, since the records' types come from the same packages.
      forbid: [
        {pattern: '^(time\.(Now|Since|Until)|store\.(Tx|Vault))$', msg: a rule has no clock and no vault},
        {pattern: '^message\.(Officer|Ask|Tell)', msg: only operations talk to the officer}]
    errcheck:
      # These return the fault that they have just logged, and cannot fail.
      exclude-functions: [(*keywright/devicefw.Module).note, (*keywright/devicefw.Module).raise]
    staticcheck:
      # The defaults, less QF1008: naming an embedded field often says more than leaving it out.
      checks: [all, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022, -QF1008]
      dot-import-whitelist: [keywright/internal/testkit]
    depguard:
      rules:
        only-the-gui-has-fyne:
          files: ["!**/app/gui/**"]
          deny: [{pkg: fyne.io, desc: only app/gui imports Fyne}]
        only-the-store-has-sqlite:
          files: ["!**/store/**"]
          deny: [{pkg: github.com/mattn/go-sqlite3, desc: only store imports SQLite}]
        below-the-app:
          files: ["!**/app/**", "!**/cmd/**"]
          deny: [{pkg: keywright/app, desc: imports run from cmd to app and down}]
        wire-formats:
          files: ["**/serialproto/**", "!$test"]
          list-mode: lax
          allow: [keywright/serialproto, keywright/internal]
          deny: [{pkg: keywright, desc: serialproto is the lowest layer}]
        the-radio:
          files: ["**/devicefw/**", "!$test"]
          list-mode: lax
          allow:
            - keywright/devicefw
            - keywright/firmware
            - keywright/internal
            - keywright/personality/image
            - keywright/personality/model
            - keywright/personality/profile
            - keywright/serialproto
          deny: [{pkg: keywright, desc: the radio shares only formats with the laptop}]
        the-laptop:
          files: ["**/store/**", "**/keyloader/**", "**/personality/**", "**/firmware/**", "**/app/**", "!$test"]
          list-mode: lax
          allow: [keywright/devicefw/drbg, keywright/devicefw/keywrap, keywright/devicefw/otar, keywright/devicefw/voice, keywright/devicefw/sim, keywright/devicefw$]
          deny: [{pkg: keywright/devicefw, desc: the laptop takes only the leaf ciphers and the simulator}]
        only-the-app-runs-radios:
          files: ["**/store/**", "**/keyloader/**", "**/personality/**", "**/firmware/**", "!$test"]
          deny:
            - {pkg: keywright/devicefw$, desc: only app runs the module}
            - {pkg: keywright/devicefw/sim, desc: only app runs the simulator}
        station-rules:
          files:
            - "**/app/station/internal/rules/**"
            - "!$test"
          deny:
            - {pkg: context, desc: a rule waits for nothing}
            - {pkg: net, desc: a rule has no port}
            - {pkg: os, desc: a rule has no files}
            - {pkg: keywright/app/station/internal/base, desc: a rule has no vault}
            - {pkg: keywright/app/station/internal/ops, desc: operations ask rules}
            - {pkg: keywright/app/station/internal/records, desc: a rule is given its records}
            - {pkg: keywright/app/station/internal/visit, desc: a rule has no radio}
            - {pkg: keywright/devicefw/sim, desc: a rule has no radio}
            - {pkg: keywright/serialproto/adapter, desc: a rule has no port}
            - {pkg: keywright/serialproto/port, desc: a rule has no port}
        station-face:
          files: ["**/app/station/internal/**", "!$test"]
          deny: [{pkg: keywright/app/station$, desc: "an operation takes a base.Env, not the Station"}]
        station-records:
          files: ["**/app/station/internal/{message,records,report,rosterfile}/**"]
          deny: [{pkg: keywright/app/station/internal/visit, desc: only operations visit radios}]
        gui-widgets:
          files: ["**/app/gui/internal/ui/**", "**/app/gui/internal/grid/**"]
          list-mode: lax
          allow: [keywright/app/gui/internal/ui, keywright/assets, keywright/internal]
          deny: [{pkg: keywright, desc: the widgets know nothing of radios}]
        gui-screens:
          files: ["**/app/gui/internal/**"]
          list-mode: lax
          allow:
            - keywright/app/gui/internal/grid
            - keywright/app/gui/internal/ui
            - keywright/app/gui/internal/snapshot
            - keywright/app/gui/internal/sound
            - keywright/app/gui/internal/task
            - keywright/app/gui/internal/views
            - keywright/app/gui/internal/wording
          deny: [{pkg: keywright/app/gui, desc: only the shell imports a screen}]
        gui-is-not-the-cli:
          files: ["**/app/gui/**"]
          deny: [{pkg: keywright/app/cli, desc: each front words things for itself}]
