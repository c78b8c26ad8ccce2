-- Makes and saves a project with Tactus on one track, as `ardour.rs` asks in its environment.
--
--   NAME       the plugin's name; the preset "song" is loaded into it
--   RAMP_TO    a tempo that the project ramps to from 120 BPM, over 16 beats
--   RATES      pairs of seconds and octaves, for a line of Tempo Rate automation
--   SONGS      pairs of seconds and numbers, for steps of Song automation

local function count(kind, number)
  return ARDOUR.ChanCount(ARDOUR.DataType(kind), number)
end

AudioEngine:set_backend("None (Dummy)", "", "")
local project = create_session(os.getenv("HOME") .. "/project", "project", 48000)
local name = os.getenv("NAME")
local info = ARDOUR.LuaAPI.new_plugin_info(name, ARDOUR.PluginType.VST3)
assert(not info:isnil(), "Ardour has not found " .. name)

local pairs_out = name == "Tactus" and 1 or 17
local track = project:new_midi_track(count("midi", 1), count("audio", 2 * pairs_out), pairs_out == 1, info,
  nil, nil, 1, "Song", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
local insert = track:nth_plugin(0):to_insert()
local plugin = insert:plugin(0)
assert(plugin:load_preset(plugin:preset_by_label("song")), "the preset is refused")

-- The left side of each channel's pair goes to the master: odd channels to its left, even to its right.
if pairs_out > 1 then
  if not track:panner_shell():isnil() then track:panner_shell():set_bypassed(true) end
  local outputs, master = track:output(), project:master_out():input()
  outputs:disconnect_all(nil)
  for channel = 1, 16 do
    outputs:audio(2 * channel):connect(master:audio(1 - channel % 2):name())
  end
end

-- Ardour adds its resampler's latency to a connected output in a race, which moves an export by 16 frames.
project:master_out():output():disconnect_all(nil)

local ramp_to = tonumber(os.getenv("RAMP_TO") or "")
if ramp_to then
  local tempos = Temporal.TempoMap.fetch_writable()
  tempos:set_tempo(Temporal.Tempo(ramp_to, ramp_to, 4), Temporal.timepos_t.from_ticks(16 * Temporal.ticks_per_beat))
  tempos:set_tempo(Temporal.Tempo(120, ramp_to, 4), Temporal.timepos_t(0))
  Temporal.TempoMap.update(tempos)
end

local function automate(label, values, style)
  local index = 0
  while plugin:parameter_label(index) ~= label do index = index + 1 end
  local _, points = ARDOUR.LuaAPI.plugin_automation(insert, index)
  points:set_interpolation(style)
  for seconds, value in values:gmatch("(%S+) (%S+)") do
    points:add(Temporal.timepos_t(math.floor(tonumber(seconds) * 48000)), tonumber(value), false, false)
  end
  insert:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index), false)
    :set_automation_state(ARDOUR.AutoState.Play)
end

if os.getenv("RATES") then automate("Tempo Rate", os.getenv("RATES"), Evoral.InterpolationStyle.Linear) end
if os.getenv("SONGS") then automate("Song", os.getenv("SONGS"), Evoral.InterpolationStyle.Discrete) end

sleep(0.3)
project:save_state("", false, false, false, false, false)
print("The project is saved.")
close_session()
