// Usage: node report.mjs opens|controls|frames FILE...
// Uses gm-show's pages as a reader would. It fails on anything in the console, and on any request.
import assert from "node:assert/strict";
import { Browser } from "./chromium.mjs";

const browser = new Browser();

/** The middle, size and text of each match that can be seen. @param {string} selector */
const seen = selector => browser.run(selector => [...document.querySelectorAll(selector)]
    .filter(found => found.getClientRects().length && !found.closest("[hidden]") && found.getBoundingClientRect().width)
    .map(found => {
        const { x, y, width, height } = found.getBoundingClientRect();
        return { x: x + width / 2, y: y + height / 2, width, text: (found.textContent ?? "").trim() };
    }), selector);
/** @param {string} selector */
const texts = async selector => (await seen(selector)).map(found => found.text);
/** @param {string} selector */
const first = async selector => (await seen(selector))[0] ?? assert.fail(`nothing to see at ${selector}`);
/** @type {(actual: number, expected: number, what: string) => void} */
const near = (actual, expected, what) => assert.ok(Math.abs(actual - expected) < 3, `${what}: ${actual}, not ${expected}`);

/** @param {{x: number, y: number}} at */
async function clickAt(at) {
    await browser.mouse("mousePressed", at);
    await browser.mouse("mouseReleased", at);
}

/** @param {string} selector */
async function click(selector) {
    await browser.run(selector => document.querySelector(selector)?.scrollIntoView({ block: "nearest" }), selector);
    await clickAt(await first(selector));
}

/** @type {(key: string, windowsVirtualKeyCode?: number) => Promise<void>} */
const press = (key, windowsVirtualKeyCode) => browser.send("Input.dispatchKeyEvent", { type: "keyDown", key, windowsVirtualKeyCode });

/** Moves a list's choice by the keyboard. @param {string} selector @param {number} steps */
async function choose(selector, steps) {
    await browser.run(selector => /** @type {HTMLElement} */ (document.querySelector(selector)).focus(), selector);
    await (steps > 0 ? press("ArrowDown", 40) : press("ArrowUp", 38));
}

/** Checks how far the map moves and grows. @param {string} what @param {() => Promise<unknown>} action */
async function moves(what, action, { x = 0, y = 0, zoom = 1 }) {
    const before = await first(".world");
    await action();
    await browser.run(() => new Promise(done => requestAnimationFrame(done)));
    const after = await first(".world");
    near(100 * after.width / before.width, 100 * zoom, `${what}, zoom`);
    if (zoom !== 1) return;
    near(after.x - before.x, x, `${what}, x`);
    near(after.y - before.y, y, `${what}, y`);
}

async function panAndZoom() {
    const { x, y } = await first(".view");
    /** @param {number[][]} steps each finger's distance right of the middle */
    const touch = async steps => {
        for (const [i, fingers] of [...steps, []].entries())
            await browser.send("Input.dispatchTouchEvent", { type: !i ? "touchStart" : fingers.length ? "touchMove" : "touchEnd",
                touchPoints: fingers.map((right, id) => ({ x: x + right, y, id })) });
    };
    await moves("button", () => click(".zoom [value='+']"), { zoom: 2 });
    await moves("button", () => click(".zoom [value='-']"), { zoom: 0.5 });
    await moves("drag", async () => {
        await browser.mouse("mousePressed", { x, y });
        for (const type of ["mouseMoved", "mouseReleased"]) await browser.mouse(type, { x: x + 50, y: y - 30 });
    }, { x: 50, y: -30 });
    const site = await first(".site .badge");
    await moves("wheel", () => browser.mouse("mouseWheel", site, { button: "none", deltaX: 0, deltaY: -200 }), { zoom: 2 });
    near((await first(".site .badge")).x, site.x, "what is under the wheel stays there");
    await moves("arrow", () => press("ArrowRight"), { x: -80 });
    await moves("arrow", () => press("ArrowUp"), { y: 80 });
    await moves("plus", () => press("+"), { zoom: 2 });
    await moves("finger", () => touch([[0], [-30], [-60]]), { x: -60 });
    await moves("pinch", () => touch([[-100, 100], [-70, 70], [-50, 50]]), { zoom: 0.5 });
    await moves("home", () => click(".zoom [value='0']"), { zoom: 0.5 });
    near((await first(".world")).x, x, "home");
}

async function switchLayers() {
    for (const layer of ["customers", "routes", "candidates", "names", "streets"])
        for (const shown of [false, true]) {
            await click(`.layers [value=${layer}]`);
            assert.equal((await seen(`.world .${layer}`)).length > 0, shown, layer);
        }
    for (const shading of ["areas", "bands", "gains"]) {
        assert.equal((await seen(".world .shade")).length, 1);
        await first(`.world .${shading} path`);
        await choose(".layers select", 1);
    }
    await press("Home", 36);
    assert.deepEqual(await seen(".shade"), []);
}

async function showFigures() {
    const [number, name, , customers] = await texts(".sites [data-row='0'] td");
    await clickAt(await first("[data-plan]:not(.other) .site[data-row='0'] .badge"));
    assert.deepEqual(await texts(".card b"), [`${number}. ${name}`]);
    assert.equal((await texts(".card dd"))[1], customers);
    await press("Escape");
    assert.deepEqual(await texts(".card b"), []);
    const alone = await browser.run(() => { // the customer's dot that is farthest from any site
        const sites = [...document.querySelectorAll(".world > :not(.other) .site")].map(site => site.getBoundingClientRect());
        const dots = [...document.querySelectorAll(".world > :not(.other) .customers path")].map(found => {
            const path = /** @type {SVGPathElement} */ (found), { x, y } = path.getPointAtLength(0).matrixTransform(path.getScreenCTM() ?? undefined);
            return { x, y, away: Math.min(...sites.map(site => Math.hypot(site.x - x, site.y - y))) };
        });
        return dots.sort((a, b) => b.away - a.away)[0];
    });
    await clickAt(alone);
    console.log(`customer: ${(await texts(".card b, .card dd")).join("|")}`);
    await click(".details:not(.other) [data-row='1'] button");
    const pin = await first(".site[data-row='1'] .badge"), view = await first(".view");
    near(Math.hypot(pin.x - view.x, pin.y - view.y), 0, "a row finds its site");
    await press("Escape");
    await press("Enter");
    assert.match((await first(".card b")).text, /^2\. /);
}

async function sortTable() {
    const column = ".details:not(.other) .sites tr > :nth-child(5)";
    const values = async () => (await texts(column)).slice(1).map(text => Number(text.replaceAll(",", "")));
    const rising = (await values()).sort((a, b) => a - b);
    assert.ok(rising[0] < 1000 && rising[rising.length - 1] >= 1000, "the figures sort differently as text");
    await click(`${column} button`);
    assert.deepEqual(await values(), [...rising].reverse());
    await click(`${column} button`);
    assert.deepEqual(await values(), rising);
}

async function switchPlans() {
    for (const step of [-1, 1]) {
        await choose(".plans select", step);
        console.log(`plan: ${(await seen(".site .badge")).length} ${(await seen(".sites tbody tr")).length} ${await texts(".lead .finding")}`);
    }
}

/** @type {Record<string, (file: string) => Promise<void>>} */
const checks = {
    /** Prints the headline. The page fits a phone, and without scripts shows no less, and no dead control. */
    async opens(file) {
        await browser.open(file, { width: 360 });
        const parts = "h1, .finding, .site .badge, .sites tr, .method p", withScripts = await texts(parts);
        assert.equal(await browser.run(() => document.documentElement.scrollWidth), 360, file);
        assert.equal(await browser.run(() => document.querySelectorAll("script, img").length), 1, file);
        console.log(`${file}: ${withScripts.slice(0, 2).join("|")}`);
        await browser.open(file, { width: 360, scripts: false });
        const without = await texts(parts);
        assert.deepEqual(withScripts.filter(text => !without.includes(text)), [], file);
        assert.deepEqual(await texts("button, select, input"), [], file);
    },

    /** For a comparison of two plans that opens on the second, which has fixed sites and candidates. */
    async controls(file) {
        await browser.open(file, { height: 1100 });
        for (const check of [panAndZoom, switchLayers, showFigures, sortTable, switchPlans]) await check();
    },

    /** Prints the median and the 95th percentile of the time between frames, in ms, while dragging at three zooms. */
    async frames(file) {
        await browser.open(file, { height: 1100 });
        const middle = await first(".view"), times = /** @type {number[]} */ ([]);
        for (let level = 0; level < 3; level++) {
            await new Promise(done => setTimeout(done, 2000));
            await browser.mouse("mousePressed", middle);
            const timing = browser.run(async () => {
                /** @type {number[]} */
                const stamps = [];
                while (stamps.length <= 120) stamps.push(await new Promise(requestAnimationFrame));
                return stamps.slice(1).map((stamp, i) => stamp - stamps[i]);
            });
            let isTiming = true;
            timing.then(() => (isTiming = false));
            for (let turn = 0; isTiming; turn += 0.05)
                await browser.mouse("mouseMoved", { x: middle.x + 300 * Math.sin(turn), y: middle.y + 200 * Math.sin(2 * turn) });
            await browser.mouse("mouseReleased", middle);
            times.push(...await timing);
            for (const key of "0++++".slice(0, 3 + 2 * level)) await press(key);
        }
        times.sort((a, b) => a - b);
        console.log([0.5, 0.95].map(share => times[Math.floor(share * times.length)].toFixed(1)).join(" "));
    },
};

try {
    for (const file of process.argv.slice(3)) await checks[process.argv[2]](file);
    assert.deepEqual(browser.faults, []);
} finally {
    await browser.close();
}
