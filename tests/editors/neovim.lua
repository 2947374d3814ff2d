-- Edits a.ts in the current folder, and prints the rules that Neovim shows after each step.
local function wait_for(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10), "no diagnostics came")
  local shown = vim.tbl_map(function(diagnostic)
    return (diagnostic.code or diagnostic.user_data.lsp.code) .. "@" .. diagnostic.lnum .. ":" .. diagnostic.col
  end, vim.diagnostic.get(0))
  io.stdout:write("[" .. table.concat(shown, " ") .. "]\n")
end

local function run()
  vim.cmd("edit a.ts")
  local config = { name = "soundcheck", cmd = { vim.env.SOUNDCHECK_BIN, "server" }, root_dir = vim.fn.getcwd() }
  vim.lsp.buf_attach_client(0, (vim.lsp.start or vim.lsp.start_client)(config))
  wait_for(1)

  vim.api.nvim_buf_set_lines(0, 0, 0, false, { "/* é */ export interface Typed {}" })
  wait_for(2)

  vim.ui.select = function(actions, _, choose) choose(actions[#actions - 1]) end
  vim.api.nvim_win_set_cursor(0, { 1, 26 })
  vim.lsp.buf.code_action()
  wait_for(1)
  io.stdout:write(vim.fn.getline(1) .. "\n")
end

local succeeded, failure = pcall(run)
io.stderr:write(succeeded and "" or failure)
vim.cmd(succeeded and "qall!" or "cquit")
