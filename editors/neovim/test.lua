-- Uses bivar in a headless Neovim, with the configuration that docs/editors.md gives.
-- Run `PATH=$PWD/target/debug:$PATH nvim --clean -l editors/neovim/test.lua` at the top of the checkout.

---@param what string
---@param condition fun(): boolean
local function await(what, condition)
  assert(vim.wait(120000, condition, 10), "never saw " .. what)
end

local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
assert(loadstring(manual:match("```lua\n(.-)```")))()
vim.cmd("filetype on")
vim.o.swapfile = false

local project = vim.fn.tempname() .. "/my prøject"
vim.fn.mkdir(project, "p")
for name, lines in pairs({
  ["package.json"] = { "{}" },
  ["tsconfig.json"] = { '{ "compilerOptions": { "strict": true, "strictFunctionTypes": false } }' },
  ["show.ts"] = { "export const show = (name: string) => String(name);", "export interface Box<T> { get(): T }" },
  ["names.ts"] = { 'import { show } from "./show";', "declare const names: (string | null)[];", "/* 😀 */ names.forEach(show);" },
}) do
  vim.fn.writefile(lines, project .. "/" .. name)
end

---@param name string
---@return integer buffer
local function edit(name)
  vim.cmd.edit(vim.fn.fnameescape(project .. "/" .. name))
  return vim.api.nvim_get_current_buf()
end

---@param buffer integer
---@param count integer
local function await_findings(buffer, count)
  await(count .. " findings", function()
    return #vim.diagnostic.get(buffer) == count
  end)
end

local names = edit("names.ts")
await_findings(names, 1)
local finding = vim.diagnostic.get(names)[1]
assert(finding.code == "function-bivariance")
local marked = vim.api.nvim_buf_get_text(names, finding.lnum, finding.col, finding.end_lnum, finding.end_col, {})
assert(marked[1] == "show", marked[1])

-- The repair is in another file, and clears the finding before that file is saved.
vim.api.nvim_win_set_cursor(0, { finding.lnum + 1, finding.col })
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.isPreferred == true
  end,
})
await("the repair", function()
  local buffer = vim.fn.bufnr("show.ts")
  return buffer > 0 and vim.bo[buffer].modified
end)
local show = edit("show.ts")
assert(vim.api.nvim_buf_get_lines(show, 0, 1, true)[1]:find("(name: string | null)", 1, true))
await_findings(names, 0)
vim.cmd("silent undo")
await_findings(names, 1)

vim.lsp.inlay_hint.enable(true)
await("a hint", function()
  local hint = vim.lsp.inlay_hint.get({ bufnr = show })[1]
  return hint ~= nil and hint.inlay_hint.label == "out"
end)

vim.api.nvim_win_set_cursor(0, { 2, 21 })
vim.lsp.buf.hover()
await("a hover", function()
  return #vim.api.nvim_list_wins() == 2
end)
local hover = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2]), 0, -1, true)
assert(table.concat(hover, "\n"):find("Box.get", 1, true), vim.inspect(hover))

local client = vim.lsp.get_clients()[1]
client:stop()
await("the server exit", function()
  return client.rpc.is_closing()
end)
print("Neovim: ok\n")
