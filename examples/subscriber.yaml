# yaml-language-server: $schema=../docs/personality.schema.json
# A portable whose module has its own password, and takes only wrapped keys.
format: 1
name: Investigations
profile: subscriber
bands: [uhf-high]
fill_port: wrapped-only
tamper: "on"
single_key: "off"
rekey: "on"

keybanks:
  - {bank: 1, name: Unit, keys: [21, 22]}

systems:
  - name: City
    type: mixed
    keybank: 1
    control_channels: [460.125]
    groups:
      - {name: Command, id: 401, voice: private, privacy: forced, key: 1}
    channels:
      - {name: Car to car, rx: 465.025, tx: 465.025, voice: private, privacy: forced, key: 2, power: low}

zones:
  - name: All
    members: [City/Command, City/Car to car]
