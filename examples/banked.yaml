# yaml-language-server: $schema=../docs/personality.schema.json
# An older DES mobile, with names of 8 characters. Two systems on the same
# frequencies use different keybanks, so that users can move off a bank at once.
format: 1
name: Utility mobile
profile: banked
bands: [700-800]

keybanks:
  - {bank: 1, name: Main, keys: [21, 22]}
  - {bank: 2, name: Reserve, keys: [31, 32]}

systems:
  - name: Main
    type: trunked
    keybank: 1
    control_channels: [854.0875]
    groups:
      - {name: Control, id: 11, voice: private, privacy: forced, key: 1}
      - {name: Crews, id: 12, voice: private, privacy: selectable, key: 2}
      - {name: Yard, id: 13, voice: clear}
  - name: Reserve
    type: trunked
    keybank: 2
    control_channels: [854.0875]
    groups:
      - {name: Control, id: 11, voice: private, privacy: forced, key: 1}
      - {name: Crews, id: 12, voice: private, privacy: selectable, key: 2}
