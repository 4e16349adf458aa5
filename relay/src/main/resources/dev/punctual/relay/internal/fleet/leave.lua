-- Directory.leave. An entry starts with its run.
local address, run = unpack(ARGV)
local entry = redis.call('GET', 'punctual:relay:' .. address)
if entry and string.match(entry, '^%S+') == run then
  redis.call('DEL', 'punctual:relay:' .. address)
  redis.call('ZREM', 'punctual:relays', address)
end
return 0
