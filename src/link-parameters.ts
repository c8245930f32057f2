/** What mailers, adverts and social sites add to a link, and what pages add to get past a browser's cache. */
const IGNORED =
  /^(utm_\w*|\w*clk?id|[gw]braid|gclsrc|gad_\w+|srsltid|_g[al]|mc_[ce]id|_hsenc|_hsmi|mkt_tok|igsh(id)?|li_fat_id|epik|v|_)$/i

export function isIgnored(name: string): boolean {
  return IGNORED.test(name)
}
