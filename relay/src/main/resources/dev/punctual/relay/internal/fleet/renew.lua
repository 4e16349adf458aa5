-- Directory.renew. The arguments after the first five are the relay's rooms.
local address, entry, load, relayMillis, roomMillis = unpack(ARGV, 1, 5)

local former = redis.call('GET', 'punctual:relay:' .. address)
redis.call('SET', 'punctual:relay:' .. address, entry, 'PX', relayMillis)
redis.call('ZADD', 'punctual:relays', load, address)
redis.call('PEXPIRE', 'punctual:relays', relayMillis)

local entries, alive = {}, {}
for _, other in ipairs(redis.call('ZRANGE', 'punctual:relays', 0, -1)) do
  alive[other] = redis.call('GET', 'punctual:relay:' .. other)
  if alive[other] then
    entries[#entries + 1] = alive[other]
  else
    redis.call('ZREM', 'punctual:relays', other)
  end
end

local lost = {}
for i = 6, #ARGV do
  local key = 'punctual:room:' .. ARGV[i]
  local holder = redis.call('GET', key)
  if holder ~= address and alive[holder] then
    lost[#lost + 1] = ARGV[i]
  else
    redis.call('SET', key, address, 'PX', roomMillis)
  end
end
return {former or '', entries, lost}
