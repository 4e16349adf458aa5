-- Directory.renew. The arguments after the first six are the relay's rooms.
local address, entry, load, relayMillis, roomMillis, listRelays = unpack(ARGV, 1, 6)

local former = redis.call('GET', 'punctual:relay:' .. address)
redis.call('SET', 'punctual:relay:' .. address, entry, 'PX', relayMillis)
redis.call('ZADD', 'punctual:relays', load, address)
redis.call('PEXPIRE', 'punctual:relays', relayMillis)

local entries = {}
if listRelays == 'true' then
  for _, other in ipairs(redis.call('ZRANGE', 'punctual:relays', 0, -1)) do
    local otherEntry = redis.call('GET', 'punctual:relay:' .. other)
    if otherEntry then
      entries[#entries + 1] = otherEntry
    else
      redis.call('ZREM', 'punctual:relays', other)
    end
  end
end

local lost = {}
for i = 7, #ARGV do
  local key = 'punctual:room:' .. ARGV[i]
  local holder = redis.call('GET', key)
  if holder and holder ~= address and redis.call('GET', 'punctual:relay:' .. holder) then
    lost[#lost + 1] = ARGV[i]
  else
    redis.call('SET', key, address, 'PX', roomMillis)
  end
end
return {former or '', entries, lost}
