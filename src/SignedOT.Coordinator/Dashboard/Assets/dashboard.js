// Polls the coordinator and redraws what changed. Whatever it receives enters the page as text nodes, never as markup.

const POLL_MS = 1000;
const PATIENCE_MS = 10_000;
const DEPARTED_MS = 60_000;
const STUDIES_PER_PAGE = 10;
const TONES = {
  running: "busy", busy: "busy", succeeded: "good", active: "good", failed: "bad", waiting: "warn", draining: "warn", paused: "warn",
};

const select = (selector) => document.querySelector(selector);
const workersSeen = new Map();
let studiesWanted = STUDIES_PER_PAGE;
let now = 0;

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children.filter(Boolean));
  return node;
}

const cell = (...children) => element("td", {}, ...children);
const brief = (...children) => element("td", { class: "brief" }, ...children);
const detail = (text, tone = "") => text && element("small", { class: tone }, text);
const code = (text) => element("code", {}, text);
const badge = (state) => element("span", { class: `badge ${TONES[state] ?? "quiet"}` }, state);
const bar = (value, state, label) => element("progress", { value, max: 1, class: TONES[state] ?? "quiet", "aria-label": label });
const titled = (name, below) => cell(element("b", {}, name), detail(below));
const report = (id) => element("a", { href: `reports/${encodeURIComponent(id)}`, target: "_blank" }, "Report");

const stateOf = (item) => item.state.split("_").pop().toLowerCase();
const whole = (number) => Number(number).toLocaleString("en");
const count = (number, noun) => `${whole(number)} ${noun}${Number(number) === 1 ? "" : "s"}`;
const joined = (...parts) => parts.filter(Boolean).join(" · ");

function duration(seconds) {
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([size]) => seconds >= 1.5 * size) ?? [1, "s"];
  return `${whole(Math.max(1, Math.round(seconds / size)))} ${unit}`;
}

// The coordinator's clock is used throughout, because the browser's may be wrong.
function relative(time) {
  const seconds = (new Date(time) - now) / 1000;
  const text = seconds > 0 ? `in ${duration(seconds)}` : seconds > -60 ? "just now" : `${duration(-seconds)} ago`;
  return element("time", { title: new Date(time).toString() }, text);
}

function clock(time, timeZone) {
  const style = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", timeZoneName: "short" };
  try {
    return new Date(time).toLocaleString("en-GB", { ...style, timeZone });
  } catch {
    // The browser does not know the zone.
    return new Date(time).toLocaleString("en-GB", style);
  }
}

function studyRow(study, stages) {
  const { total, reused, solved, failed } = study.tasks;
  const state = study.waiting ? "waiting" : stateOf(study);
  const ended = Number(reused) + Number(solved) + Number(failed);
  const tasks = joined(
    state === "running" && stages[study.stage],
    `${whole(ended)} of ${count(total, "task")}`,
    reused > 0 && `${whole(reused)} reused`,
    failed > 0 && `${whole(failed)} failed`);
  const time = study.endTime ? `took ${duration((new Date(study.endTime) - new Date(study.submitTime)) / 1000)}`
    : study.timeLeft && `about ${duration(parseFloat(study.timeLeft))} left`;
  return element("tr", { "data-id": study.id },
    titled(study.name, code(study.id)),
    cell(badge(state)),
    cell(
      bar(state === "succeeded" ? 1 : ended / Math.max(total, 1), state, "Tasks that have ended"),
      detail(tasks),
      detail(study.unconverged > 0 && `${count(study.unconverged, "solve")} did not converge`, "warn"),
      detail(study.waiting?.message, "warn"),
      detail(study.error, "bad")),
    brief(time),
    cell(relative(study.submitTime)),
    cell(study.endTime && report(study.id)));
}

function failureRows(study) {
  const unlisted = study.tasks.failed - study.failures.length;
  const rest = unlisted > 0 ? [{ task: `and ${whole(unlisted)} more`, reason: `See: signedot status ${study.id}` }] : [];
  return [...study.failures, ...rest]
    .map(({ task, reason }) => element("tr", {}, titled(study.name, code(study.id)), cell(task), cell(reason)));
}

function workerRow({ worker, seen }) {
  const state = seen < now ? "left" : stateOf(worker);
  const busy = state === "left" ? 0 : worker.busySlots;
  return element("tr", { class: state === "left" ? "quiet" : "", "data-id": worker.id },
    titled(worker.name, `through ${worker.coordinator}`),
    cell(badge(state)),
    cell(bar(busy / worker.slots, "busy", "Busy slots"), detail(`${busy} of ${count(worker.slots, "slot")} busy`)),
    brief(whole(worker.tasksDone)),
    brief(`${(worker.memoryBytes / 2 ** 30).toFixed(1)} GiB`),
    cell(state !== "left" && relative(worker.connectTime)));
}

// A worker that has gone stays on the list for a while, so that its leaving can be noticed.
function workerRows(workers) {
  workers.forEach((worker) => workersSeen.set(worker.id, { worker, seen: now }));
  workersSeen.forEach(({ seen }, id) => now - seen > DEPARTED_MS && workersSeen.delete(id));
  return [...workersSeen.values()].sort((a, b) => a.worker.name.localeCompare(b.worker.name, "en", { numeric: true }))
    .map(workerRow);
}

function lastRunCell(run) {
  const versions = run.datasets.map((input) => `${input.name.replace(/^dataset:|@.*/g, "")}@${input.datasetVersion}`).join(", ");
  const tone = stateOf(run) === "failed" ? "bad" : "";
  return cell(
    badge(stateOf(run)), ` Run ${run.number}, `, relative(run.endTime ?? run.startTime ?? run.dueTime), versions && `, on ${versions}`,
    ...run.summary.slice(0, 5).map((sentence) => detail(sentence, tone)),
    detail(run.summary.length > 5 && `More: signedot schedule history ${run.schedule}`));
}

function scheduleRow(schedule) {
  const [next] = schedule.nextTimes;
  const good = schedule.lastGoodRun;
  return element("tr", { "data-id": schedule.name },
    cell(element("b", {}, schedule.name), detail(code(schedule.cron)), detail(schedule.timeZone)),
    cell(badge(schedule.paused ? "paused" : next ? "active" : "ended")),
    schedule.lastRun ? lastRunCell(schedule.lastRun) : cell(detail("It has not run yet.")),
    brief(next && relative(next), next && detail(clock(next, schedule.timeZone))),
    cell(good && report(good.studyId), good && detail(`of run ${good.number}`)));
}

function figures({ backlog, workers, schedules }) {
  const total = (field) => workers.reduce((sum, worker) => sum + worker[field], 0);
  const failing = schedules.filter(({ lastRun }) => lastRun && stateOf(lastRun) === "failed").length;
  const left = backlog.tasks > 0 && backlog.slots > 0 ? `about ${duration(backlog.seconds / backlog.slots)}` : "planned and not ended";
  const sharing = backlog.runningStudies > 0 ? "sharing the workers" : "the cluster is idle";
  const stalled = backlog.stalledStudies > 0 && detail(`${backlog.stalledStudies} waiting for a larger worker`, "bad");
  return [
    ["Running studies", backlog.runningStudies + backlog.stalledStudies, stalled || detail(sharing)],
    ["Tasks to do", backlog.tasks, detail(left)],
    ["Workers", workers.length, detail(`${total("busySlots")} of ${count(total("slots"), "slot")} busy`)],
    ["Schedules", schedules.length, detail(failing > 0 ? `${failing} failed last time` : "none is failing", failing > 0 ? "bad" : "")],
  ].map(([name, number, note]) => element("div", { class: "card" }, name, element("b", {}, whole(number)), note));
}

// Only what differs is replaced, so that a selection, a tooltip or the keyboard's focus survives.
function patch(parent, children) {
  children.forEach((child, index) => {
    const old = parent.children[index];
    if (old?.tagName === "TR" && old.cloneNode().isEqualNode(child.cloneNode())) {
      patch(old, [...child.children]);
    } else if (!old) {
      parent.append(child);
    } else if (!old.isEqualNode(child)) {
      old.replaceWith(child);
    }
  });
  [...parent.children].slice(children.length).forEach((old) => old.remove());
}

function fill(selector, rows) {
  const body = select(selector);
  patch(body, rows.length > 0 ? rows : [element("tr", {}, element("td", { class: "empty", colspan: 6 }, body.dataset.empty))]);
}

function draw(state) {
  now = state.now;
  const failures = state.studies.flatMap(failureRows);
  select("#version").textContent = state.version;
  patch(select("#figures"), figures(state));
  fill("#studies", state.studies.map((study) => studyRow(study, state.stages)));
  fill("#failures", failures);
  fill("#workers", workerRows(state.workers));
  fill("#schedules", state.schedules.map(scheduleRow));
  select("#failed").hidden = failures.length === 0;
  select("#more").hidden = !state.moreStudies;
}

function showConnection(text, tone) {
  patch(select("#connection"), text ? [element("span", { class: `badge ${tone}` }, text)] : []);
  select("main").classList.toggle("stale", tone === "bad");
}

async function poll() {
  try {
    const response = await fetch(`state?studies=${studiesWanted}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.status === 401) {
      [select("main").hidden, select("#sign-in").hidden] = [true, false];
      select("#token").focus();
      showConnection("");
      return;
    }

    if (response.ok) {
      draw(await response.json());
      [select("main").hidden, select("#sign-in").hidden] = [false, true];
    }

    showConnection(response.ok ? "Live" : "The coordinator cannot read its store. Trying again", response.ok ? "good" : "bad");
  } catch (error) {
    console.error(error);
    showConnection("The coordinator does not answer. Trying again", "bad");
  }

  setTimeout(poll, POLL_MS);
}

async function signIn(event) {
  event.preventDefault();

  // A header can hold nothing but ASCII, and neither can a token.
  const token = select("#token").value.trim().replace(/[^!-~]/g, "?");
  select("#token").value = "";
  const response = await fetch("session", { method: "POST", headers: { Authorization: `Bearer ${token}` } }).catch(() => null);
  select("#refusal").textContent = response?.ok ? "" : await (response?.text() ?? "The coordinator does not answer.");
  if (response?.ok) {
    await poll();
  }
}

select("#sign-in").addEventListener("submit", signIn);
select("#more").addEventListener("click", () => { studiesWanted *= 3; });
poll();
