<playlist version="4">
  <alias name="Fire Disp" list="County" group="Fire">
    <id type="priority" priority="3"/>
    <id type="talkgroup" protocol="APCO25" value="201"/>
  </alias>
  <alias name="Engine 1" list="County">
    <id type="radio" protocol="APCO25" value="70001"/>
  </alias>
  <alias name="Buses" list="City">
    <id type="talkgroup" protocol="DMR" value="9"/>
  </alias>
  <alias name="Schools" list="County">
    <id type="talkgroupRange" protocol="APCO25" min="400" max="420"/>
  </alias>
  <channel system="County" name="Control"/>
</playlist>
