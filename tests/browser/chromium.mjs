// Drives headless Chromium through the DevTools protocol, over a pipe. CHROMIUM names the program.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const FLAGS = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run", "--hide-scrollbars",
    "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];

export class Browser {
    profile = mkdtempSync(join(tmpdir(), "gm-chromium-"));
    child = spawn(process.env.CHROMIUM ?? "chromium", [...FLAGS, `--user-data-dir=${this.profile}`],
        { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
    /** @type {Map<number | string, (message: any) => void>} by the id of a command, or the name of an event */
    waiting = new Map();
    /** @type {string[]} whatever the console showed, and every request but for the page itself */
    faults = [];
    /** @type {string | undefined} */
    session;
    sent = 0;
    url = "";

    constructor() {
        let rest = "";
        /** @type {import("node:stream").Readable} */ (this.child.stdio[4]).setEncoding("utf8").on("data", text => {
            const messages = (rest + text).split("\0");
            rest = messages.pop() ?? "";
            for (const message of messages) this.receive(JSON.parse(message));
        });
    }

    /** @param {any} message */
    receive(message) {
        const { method, params } = message;
        this.waiting.get(message.id ?? method)?.(message);
        if (method === "Network.requestWillBeSent" && ![this.url, "data:,"].includes(params.request.url))
            this.faults.push(`request for ${params.request.url}`);
        if (["Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled"].includes(method))
            this.faults.push(JSON.stringify(params));
    }

    /** @param {string} method @param {object} params @returns {Promise<any>} */
    async send(method, params = {}) {
        const id = ++this.sent;
        /** @type {import("node:stream").Writable} */ (this.child.stdio[3])
            .write(`${JSON.stringify({ id, method, params, sessionId: this.session })}\0`);
        const { error, result } = await new Promise(resolve => this.waiting.set(id, resolve));
        if (error) throw new Error(`${method}: ${error.message}`);
        return result;
    }

    /** @param {string} file */
    async open(file, { width = 1280, height = 900, scripts = true } = {}) {
        if (!this.session) {
            const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
            this.session = (await this.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
            for (const domain of ["Page", "Runtime", "Log", "Network"]) await this.send(`${domain}.enable`);
        }
        await this.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
        await this.send("Emulation.setScriptExecutionDisabled", { value: !scripts });
        const loaded = new Promise(resolve => this.waiting.set("Page.loadEventFired", resolve));
        this.url = pathToFileURL(file).href;
        await this.send("Page.navigate", { url: this.url });
        await loaded;
        if (scripts) await this.run(() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done))));
    }

    /**
     * Runs a function in the page.
     * @template {unknown[]} A, R
     * @param {(...values: A) => R} action @param {A} values @returns {Promise<Awaited<R>>}
     */
    async run(action, ...values) {
        const { result, exceptionDetails } = await this.send("Runtime.evaluate",
            { expression: `(${action})(...${JSON.stringify(values)})`, returnByValue: true, awaitPromise: true });
        if (exceptionDetails) throw new Error(result.description);
        return result.value;
    }

    /** @param {string} type @param {{x: number, y: number}} at */
    mouse(type, { x, y }, more = {}) {
        return this.send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1, ...more });
    }

    async close() {
        const ended = once(this.child, "exit");
        this.session = undefined;
        this.send("Browser.close");
        await ended;
        rmSync(this.profile, { recursive: true, force: true, maxRetries: 5 });
    }
}
