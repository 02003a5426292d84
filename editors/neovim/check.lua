-- Edits a program in headless Neovim, with the set-up of tribe.lua. scripts/check-neovim runs it,
-- in a folder that holds families.tribe.

---@param what string
---@param found any
---@param wanted any
local function expect(what, found, wanted)
  if not vim.deep_equal(found, wanted) then
    error(("%s: expected %s, found %s"):format(what, vim.inspect(wanted), vim.inspect(found)))
  end
  io.stdout:write("ok: " .. what .. "\n")
end

---@param buffer integer
---@param count integer
---@return table[]
local function diagnostics(buffer, count)
  vim.wait(20000, function() return #vim.diagnostic.get(buffer) == count end)
  return vim.diagnostic.get(buffer)
end

--- Puts the cursor on the end of a pattern, and asks the server about that place.
---@param method string
---@param pattern string
---@return any
local function ask(method, pattern)
  assert(vim.fn.search(pattern, "cew") > 0, pattern)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  params.context = { includeDeclaration = true }
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000)))
  return response.result
end

---@param items table[]
---@param key string
---@return any[]
local function each(items, key)
  return vim.tbl_map(function(item) return item[key] end, items)
end

---@param locations table[]
---@return string[]
local function lines(locations)
  return vim.tbl_map(function(location)
    return vim.trim(vim.lsp.util.locations_to_items({ location }, "utf-16")[1].text)
  end, locations)
end

local function check()
  vim.o.hidden = true
  vim.cmd("edit families.tribe")
  local families = vim.api.nvim_get_current_buf()
  vim.cmd("edit main.tribe")
  local main = vim.api.nvim_get_current_buf()
  local wide = '    println("😀é" + one.value); one = new other.Lit();'
  vim.api.nvim_buf_set_lines(main, 0, -1, false, {
    'import "families.tribe";',
    "void main() {",
    "    Full full = new Full(), other = new Full();",
    "    full.Lit one = new full.Lit();",
    wide,
    "    one.eval();",
    "}",
  })
  local found = diagnostics(main, 1)
  expect("a diagnostic in a file that was never saved", each(found, "code"), { "T0301" })
  expect("its column after wide characters", found[1].col + 1, (wide:find("new other")))

  local hover = ask("hover", "+ one").contents.value
  expect("hover", hover:match("\n(.-)\n"), "full.Lit one")
  expect("definition", lines(ask("definition", "one.value")), { "int value;" })
  expect("overridden bodies", lines(ask("declaration", "one.eval")), {
    "int eval() { return value; }",
    "abstract int eval();",
  })
  expect("references", #ask("references", "one.eval"), 6)
  expect("outline", each(ask("documentSymbol", "main"), "name"), { "main" })

  vim.api.nvim_buf_set_lines(main, 4, 6, false, { "    if (one. " })
  expect("completion in half-typed code", each(ask("completion", "(one\\. "), "label"), { "value", "eval", "out" })

  vim.api.nvim_buf_set_lines(main, 4, 5, false, { "println( one.weight ) ;" })
  vim.wait(20000, function() return each(vim.diagnostic.get(main), "code")[1] == "T0303" end)
  expect("a missing field", each(vim.diagnostic.get(main), "code"), { "T0303" })
  vim.api.nvim_buf_set_lines(families, 4, 4, false, { "        int weight;" })
  expect("an unsaved edit of an imported file", diagnostics(main, 0), {})

  vim.lsp.util.apply_text_edits(ask("formatting", "main"), main, "utf-16")
  expect("formatting", vim.fn.getline(5), "    println(one.weight);")
end

local passed, message = pcall(check)
if not passed then
  io.stderr:write(tostring(message) .. "\n")
end
vim.cmd(passed and "qall!" or "cquit")
