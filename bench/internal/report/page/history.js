
function historyOption(series, runs, width) {
  const runAt = i => runs[series.runs[i]], byLevel = key => series.levels.flatMap(level => Array(level.to - level.from).fill(level[key]));
  const low = byLevel("low"), band = byLevel("high").map((high, i) => high - low[i]);
  const oneDay = runAt(0).time.slice(0, 10) === runAt(series.runs.length - 1).time.slice(0, 10);
  const quiet = {type: "line", step: "middle", symbol: "none", silent: true};
  // The band is stacked on its own lower edge, which would otherwise pull the axis down to 0.
  const least = Math.min(...low, ...series.values), most = Math.max(...byLevel("high"), ...series.values), margin = (most - least || Math.abs(most) || 1) / 10;
  const option = commonOption(["run", "level", "noise band"], width);
  option.legend.data = ["run", "level", {name: "noise band", icon: "rect"}];
  option.grid.top += 14;
  if (series.values.length > 100) {
    option.dataZoom = [{type: "slider", height: 18, bottom: 8, showDetail: false, filterMode: "none", brushSelect: false}];
    option.grid.bottom = 34;
  }
  return {
    ...option,
    xAxis: {type: "category", data: series.runs.map((_, i) => i), axisLine: {onZero: false}, axisLabel: {formatter: i => oneDay ? runAt(i).time.slice(11) : runAt(i).time.slice(0, 10)}},
    yAxis: {...axisOption(series.y, true), min: least - margin, max: most + margin,
      axisLabel: {formatter: y => format(y, series.y, 5), showMinLabel: false, showMaxLabel: false}},
    series: [
      {...quiet, data: low, stack: "band", stackStrategy: "all", lineStyle: {opacity: 0}},
      {...quiet, name: "noise band", data: band, stack: "band", stackStrategy: "all", color: "#cde6f7", lineStyle: {opacity: 0}, areaStyle: {opacity: 0.8}},
      {...quiet, name: "level", data: byLevel("value"), color: grey, lineStyle: {width: 1}, itemStyle: {opacity: 0}},
      {name: "run", type: "scatter", data: series.values, color: colours[0], symbolSize: series.values.length > 200 ? 3 : 7, z: 5, itemStyle: {opacity: 1},
        markLine: {silent: true, symbol: "none", lineStyle: {color: colours[1]}, label: {color: "#b84a00", show: series.changes.length < width / 80},
          data: series.changes.map(change => ({xAxis: change.index, label: {formatter: () => change.change}}))}},
    ],
    tooltip: {trigger: "axis", confine: true, formatter: ([{dataIndex: i}]) => tip(format(series.values[i], series.y, 5), `${runAt(i).time} ${runAt(i).commit}`,
      ...series.changes.filter(change => change.index === i).map(change => `${change.change}, with ${change.commits}`))},
  };
}

function historyPanel(view) {
  let series = view.series[0];
  const [node, draw] = canvas(360, width => historyOption(series, view.runs, width));
  const frame = figure(series.title, node), changes = element("p");
  const describe = () => { changes.textContent = series.changes.slice(-5).map(change => `${change.change}: ${change.commits}`).join("; "); };
  describe();
  frame.append(changes);
  return element("div", {}, frame, table(view.table, index => {
    series = view.series[index];
    frame.querySelector("h3").textContent = series.title;
    describe();
    draw();
    frame.scrollIntoView({block: "nearest"});
  }));
}
