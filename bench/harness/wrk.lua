-- Arguments: the expected statuses, then whole requests to send in turn. {n} in a request becomes a new number each time.
local requests, varies, expected, sent, threads = {}, {}, {}, 0, {}
local first = os.time() % 100000 * 1000000
unexpected = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for status in args[1]:gmatch("%d+") do expected[tonumber(status)] = true end
  for index = 2, #args do
    requests[index - 1] = args[index]
    varies[index - 1] = args[index]:find("{n}", 1, true)
  end
end

function request()
  sent = sent + 1
  local index = sent % #requests + 1
  if varies[index] then return (requests[index]:gsub("{n}", first + sent)) end
  return requests[index]
end

function response(status)
  if not expected[status] then unexpected = unexpected + 1 end
end

function done(summary, latency)
  local errors, seconds = summary.errors, summary.duration / 1e6
  print(string.format('{"count":%d,"rate":%f,"p99":%f,"faults":%d,"busy":%f}',
    summary.requests, summary.requests / seconds, latency:percentile(99) / 1000,
    threads[1]:get("unexpected") + errors.connect + errors.read + errors.write + errors.timeout, os.clock() / seconds))
end
