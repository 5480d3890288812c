# yaml-language-server: $schema=../docs/personality.schema.json
# A patrol radio on a trunked system, with conventional channels for mutual aid.
format: 1
name: Patrol
profile: standard
bands: [vhf, 700-800]
hang_time: 5
timeout_timer: 90
side_buttons: [private, key-index, scan]
fill_port: "off" # only this laptop keys the radio

keybanks:
  - bank: 1
    name: Police
    keys: [21, 22] # key 1 is SLN 21, and key 2 is SLN 22
  - bank: 2
    name: Mutual aid
    keys: [23]

systems:
  - name: Metro
    type: trunked
    keybank: 1
    default_voice: private # for individuals who have no entry
    default_key: 1
    sites:
      - name: Ridge
        rfss: 1
        id: 1
        nac: 0x3A1
        control_channels: [851.0375, 852.2125]
        voice_channels: [851.3125]
    groups:
      - {name: Dispatch, id: 101, voice: private, privacy: forced, key: 1}
      - {name: Tactical, id: 102, voice: private, privacy: forced, key: 2}
      - {name: Events, id: 210, voice: digital}
    individuals:
      - {name: Watch desk, id: 7000, voice: private, privacy: forced, key: 1}
  - name: Direct
    type: conventional
    keybank: 2
    channels:
      - {name: VCALL10, rx: 155.7525, tx: 155.7525, voice: clear, tx_tone: "156.7", rx_tone: "156.7"}
      - {name: Fireground, rx: 154.28, tx: 154.28, voice: private, privacy: selectable, key: 1, nac: 0x293, power: low}
      - {name: Weather, rx: 162.55, voice: clear, bandwidth: wide} # no tx, so receive-only

zones:
  - name: Patrol
    members: [Metro/Dispatch, Metro/Tactical, Metro/Events]
  - name: Mutual aid
    members: [Direct/VCALL10, Direct/Fireground, Direct/Weather]
