-- Directory.place. It gives a relay's entry, or the name of a Directory.Nowhere.
local room, asker, load, preferAsker, roomMillis, overloaded = unpack(ARGV)
local key = 'punctual:room:' .. room

local function entryOf(address)
  return redis.call('GET', 'punctual:relay:' .. address)
end

local askerLoad = redis.call('ZSCORE', 'punctual:relays', asker)
if not (askerLoad and entryOf(asker)) then
  return 'ASKER_HAS_NO_LEASE'
end
-- A draining relay's load is infinite.
local askerDrains = askerLoad == 'inf'
local askerIsFull = askerDrains or tonumber(askerLoad) >= tonumber(overloaded)

local holder = redis.call('GET', key)
if holder and entryOf(holder) and not (holder == asker and askerIsFull) then
  redis.call('PEXPIRE', key, roomMillis)
  return entryOf(holder)
end

local chosen = not askerDrains and asker
if askerIsFull or preferAsker ~= 'true' then
  for _, lighter in ipairs(redis.call('ZRANGEBYSCORE', 'punctual:relays', '-inf', '(' .. askerLoad)) do
    if entryOf(lighter) then
      chosen = lighter
      break
    end
  end
end
if not chosen then
  return 'ALL_ARE_DRAINING'
end
redis.call('SET', key, chosen, 'PX', roomMillis)
redis.call('ZINCRBY', 'punctual:relays', load, chosen)
return entryOf(chosen)
