-- Starts `tribe lsp` for Tribe files, in Neovim 0.7 and later.
-- Copy this file to ~/.config/nvim/plugin/. Set `vim.g.tribe_command` if `tribe` is not on the PATH.

---@type integer?
local client

---@param buffer integer
local function attach(buffer)
  local config = {
    name = "tribe",
    cmd = { vim.g.tribe_command or "tribe", "lsp" },
    root_dir = vim.fn.getcwd(),
  }
  if vim.lsp.start then
    return vim.lsp.start(config, { bufnr = buffer })
  end
  client = client and vim.lsp.get_client_by_id(client) and client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(buffer, client)
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.tribe",
  callback = function(event)
    local options = vim.bo[event.buf]
    options.filetype = "tribe"
    -- Neovim reads no TextMate grammar, and Java's rules are close.
    options.syntax = "java"
    options.commentstring = "// %s"
    attach(event.buf)
  end,
})
