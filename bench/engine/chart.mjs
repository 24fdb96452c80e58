const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 170, 50, 70, 34]
const COLOURS = ['#0b6e99', '#8fc6dd']

/** Bars of how many times as fast Limber is, as SVG. `series` maps each legend to a map from label to ratio. */
export function ratioChart(series) {
  const lists = Object.values(series)
  const labels = [...new Set(lists.flatMap((ratios) => Object.keys(ratios)))]
  const longest = Math.max(...lists.flatMap((ratios) => Object.values(ratios)))
  const xOf = (ratio) => Math.round(LEFT + (ratio / longest) * (WIDTH - LEFT - RIGHT))
  const bottom = TOP + labels.length * ROW
  const text = (x, y, content, style = '') => `<text x="${x}" y="${y}" ${style}>${content}</text>`
  const bar = (x, y, width, side) => `<rect x="${x}" y="${y}" width="${width}" height="12" fill="${COLOURS[side]}"/>`
  const legend = Object.keys(series).map(
    (name, side) => bar(LEFT + side * 200, 42, 12, side) + text(LEFT + side * 200 + 18, 52, name),
  )
  const rows = labels.map((label, row) => {
    const bars = lists.map((ratios, side) => {
      const [ratio, y] = [ratios[label], TOP + row * ROW + side * 13]
      return ratio ? bar(LEFT, y, xOf(ratio) - LEFT, side) + text(xOf(ratio) + 5, y + 10, ratio.toFixed(1)) : ''
    })
    return text(LEFT - 10, TOP + row * ROW + 16, label, 'text-anchor="end"') + bars.join('')
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" font-family="sans-serif" font-size="12" fill="#222">`,
    '<title>How many times as fast as Elasticsearch</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(LEFT, 26, 'How many times as fast as Elasticsearch', 'font-size="16" font-weight="bold"'),
    ...legend,
    ...rows,
    `<path d="M${xOf(1)} ${TOP - 6}V${bottom}" stroke="#c2410c" stroke-dasharray="3"/>`,
    text(xOf(1), bottom + 16, 'Elasticsearch', 'text-anchor="middle" fill="#c2410c"'),
    '</svg>\n',
  ].join('\n')
}
