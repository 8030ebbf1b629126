// The report's controls. All that they show is already in the markup, and text is only ever copied as text.

/** @typedef {{x: number, y: number}} Point */

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const all = (selector, within = document) => [...within.querySelectorAll(selector)].map(e => /** @type {HTMLElement} */ (e));
/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
const one = (selector, within = document) => /** @type {HTMLElement} */ (within.querySelector(selector));
/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
/** @type {(node: Node) => string} */
const textOf = node => (node.textContent ?? "").trim();
/** @type {(event: Event) => HTMLInputElement} */
const controlOf = event => /** @type {HTMLInputElement} */ (event.target);

/** @type {(tag: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
}

/** Puts a cell's contents in a button, for the keyboard. @type {(cell: HTMLElement) => HTMLElement} */
const makeButton = cell => cell.appendChild(element("button", ...cell.childNodes));

/** Figures sort by their value, the largest first, and empty cells last. @param {HTMLElement} heading */
function sortBy(heading) {
    const table = /** @type {HTMLTableElement} */ (heading.closest("table"));
    const column = all("th", table).indexOf(heading), isText = heading.matches(".text");
    const rises = heading.ariaSort ? heading.ariaSort === "descending" : isText || column === 0;
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    /** @type {(text: string) => number} */
    const value = text => parseFloat(text.replace(/[,<>]/g, ""));
    const rows = all("tbody tr", table).map(row => ({ row, text: textOf(row.children[column]) }));
    rows.sort((a, b) => Number(!a.text) - Number(!b.text) ||
        (rises ? 1 : -1) * (isText ? compare(a.text, b.text) : value(a.text) - value(b.text)));
    for (const { row } of rows) table.tBodies[0].append(row);
    for (const other of all("th", table)) other.ariaSort = null;
    heading.ariaSort = rises ? "ascending" : "descending";
}

/** Places are shares of the whole map's width and height. A gesture only transforms what is already drawn. */
class MapView {
    /** @param {HTMLElement} figure */
    constructor(figure) {
        this.figure = figure;
        this.view = one(".view", figure);
        this.world = one(".world", figure);
        this.ring = Object.assign(element("div", element("i")), { className: "pin chosen", hidden: true });
        this.world.append(this.ring);
        this.units = /** @type {SVGSVGElement} */ (figure.querySelector("svg")).viewBox.baseVal;
        this.aspect = this.units.width / this.units.height;
        this.centre = { x: 0.5, y: 0.5 };
        this.size = { x: 1, y: 1 }; // of the view, in pixels
        this.zoom = this.fitted = this.drawn = 1; // the map is `zoom * fitted` pixels wide, and was `drawn` when laid out
        this.timer = 0;
        new ResizeObserver(() => this.fit()).observe(this.view);
        addEventListener("beforeprint", () => this.press("0") && this.layOut());
        this.listenToPointers();
        this.view.addEventListener("keydown", event => {
            const isOurs = event.target === this.view && !event.ctrlKey && !event.metaKey && !event.altKey;
            if (isOurs && this.press(event.key)) event.preventDefault();
        });
        for (const button of all(".zoom button")) button.addEventListener("click", event => this.press(controlOf(event).value));
        one(".layers", figure).addEventListener("change", event => {
            const control = controlOf(event);
            if (control.type === "checkbox") figure.classList.toggle(`no-${control.value}`, !control.checked);
            else figure.dataset.shade = control.value;
            this.placeNames();
        });
    }

    get plan() { return one("[data-plan]:not(.other)", this.world); }
    get width() { return this.zoom * this.fitted; }
    get height() { return this.width / this.aspect; }

    fit() {
        this.size = { x: this.view.clientWidth, y: this.view.clientHeight };
        this.fitted = Math.min(this.size.x / Number(this.figure.dataset.filled), this.size.y * this.aspect);
        this.layOut();
    }

    /** Moves the map by pixels, and zooms it about a pixel counted from the middle of the view. */
    move(by = { x: 0, y: 0 }, factor = 1, about = { x: 0, y: 0 }) {
        const zoom = clamp(this.zoom * factor, 1, Math.max(20000 / this.fitted, 1)), kept = 1 - this.zoom / zoom;
        this.centre = {
            x: clamp(this.centre.x + (about.x * kept - by.x) / this.width, 0, 1),
            y: clamp(this.centre.y + (about.y * kept - by.y) / this.height, 0, 1),
        };
        this.zoom = zoom;
        this.transform();
        clearTimeout(this.timer);
        this.timer = window.setTimeout(() => this.layOut(), 150);
    }

    transform() {
        const x = this.size.x / 2 - this.centre.x * this.width, y = this.size.y / 2 - this.centre.y * this.height;
        this.world.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px) scale(${this.width / this.drawn})`;
    }

    /** Draws the map sharp at its new size, once a gesture has paused. */
    layOut() {
        this.drawn = this.width;
        this.world.style.setProperty("--drawn", `${this.drawn}px`);
        this.world.style.setProperty("--grow", clamp((this.drawn / 900) ** 0.4, 0.6, 2.6).toFixed(2));
        this.transform();
        this.plan.classList.toggle("near", this.drawn ** 2 > 25000 * all(".site", this.plan).length);
        this.placeNames();
        this.drawScale();
    }

    /** Each name goes right of its site, or left, or where both would hide something, nowhere. */
    placeNames() {
        const edge = this.view.getBoundingClientRect(), names = all(".names", this.plan).reverse();
        const badges = all(".badge", this.plan).reverse().map(badge => badge.getBoundingClientRect());
        const widths = names.map(name => name.offsetWidth);
        const taken = badges.filter(box => box.right > edge.left && box.left < edge.right && box.bottom > edge.top && box.top < edge.bottom);
        const seen = new Set(taken);
        names.forEach((name, i) => {
            if (!widths[i] || !seen.has(badges[i])) return;
            const x = badges[i].x + badges[i].width / 2, y = badges[i].y + 3;
            const sides = [x + 16, x - 16 - widths[i]].map(left => new DOMRect(left, y, widths[i], 18));
            const side = sides.findIndex(box => box.left > edge.left && box.right < edge.right && !taken.some(other =>
                other !== badges[i] && box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom));
            if (side >= 0) taken.push(sides[side]);
            name.classList.toggle("left", side === 1);
            name.style.visibility = side < 0 ? "hidden" : "";
        });
    }

    drawScale() {
        const metresAPixel = Number(this.figure.dataset.metres) / this.width, bar = one(".scale");
        if (!metresAPixel) return;
        const power = 10 ** Math.floor(Math.log10(130 * metresAPixel));
        const metres = power * ([5, 2].find(step => step * power <= 130 * metresAPixel) ?? 1);
        bar.textContent = metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${metres / 1000} km`;
        bar.style.width = `${metres / metresAPixel}px`;
        bar.hidden = false;
    }

    /** Returns whether the key means anything here. @param {string} key */
    press(key) {
        /** @type {(x: number, y: number) => () => void} */
        const pan = (x, y) => () => this.move({ x: 80 * x, y: 80 * y });
        /** @type {(factor: number) => () => void} */
        const zoom = factor => () => this.move(undefined, factor);
        /** @type {Record<string, (() => void) | undefined>} */
        const actions = {
            ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1),
            "+": zoom(2), "=": zoom(2), "-": zoom(0.5),
            0: () => { this.centre = { x: 0.5, y: 0.5 }; this.move(undefined, 1 / this.zoom); },
            Enter: () => this.pick({ x: 0, y: 0 }, 50),
            Escape: () => this.tell(),
        };
        actions[key]?.();
        return key in actions;
    }

    /** @param {MouseEvent} event */
    pixelOf(event) {
        const box = this.view.getBoundingClientRect();
        return { x: event.clientX - box.x - box.width / 2, y: event.clientY - box.y - box.height / 2 };
    }

    listenToPointers() {
        /** @type {Map<number, Point>} */
        const held = new Map();
        let travel = 0;
        this.view.addEventListener("pointerdown", event => {
            if (event.button || controlOf(event).closest(".zoom, .card")) return;
            travel = held.size ? Infinity : 0;
            held.set(event.pointerId, this.pixelOf(event));
            this.view.setPointerCapture(event.pointerId);
        });
        this.view.addEventListener("pointermove", event => {
            const from = held.get(event.pointerId);
            if (!from) return;
            const to = this.pixelOf(event), other = [...held.values()].find(point => point !== from);
            held.set(event.pointerId, to);
            travel += Math.hypot(to.x - from.x, to.y - from.y);
            if (!other) return this.move({ x: to.x - from.x, y: to.y - from.y });
            const [before, after] = [from, to].map(point => Math.hypot(point.x - other.x, point.y - other.y) + 1);
            this.move({ x: (to.x - from.x) / 2, y: (to.y - from.y) / 2 }, after / before,
                { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 });
        });
        this.view.addEventListener("pointerup", event => {
            if (held.delete(event.pointerId) && travel < 8) this.pick(this.pixelOf(event), 16);
        });
        this.view.addEventListener("pointercancel", event => held.delete(event.pointerId));
        // Until the map has been clicked the wheel scrolls the page, so that a reader can get past it.
        this.view.addEventListener("wheel", event => {
            if (!event.ctrlKey && !this.view.matches(":focus-within")) return;
            event.preventDefault();
            this.move(undefined, 2 ** clamp(-event.deltaY / (event.deltaMode ? 6 : 200), -1, 1), this.pixelOf(event));
        }, { passive: false });
    }

    /** @param {HTMLElement} pin */
    placeOf(pin) {
        return { x: parseFloat(pin.style.left) / 100, y: parseFloat(pin.style.top) / 100 };
    }

    /** Tells of the nearest site or customer within so many pixels. @param {Point} pixel @param {number} reach */
    pick(pixel, reach) {
        let show = () => this.tell();
        /** @type {(place: Point, radius: number, action: () => void) => void} */
        const offer = (place, radius, action) => {
            const distance = Math.hypot((place.x - this.centre.x) * this.width - pixel.x, (place.y - this.centre.y) * this.height - pixel.y);
            if (distance - radius < reach) [reach, show] = [distance - radius, action];
        };
        const radius = this.plan.matches(".many:not(.near)") ? 5 : 12;
        for (const pin of all(".site", this.plan)) offer(this.placeOf(pin), radius, () => this.tellOfSite(pin));
        const list = this.figure.matches(".no-customers") ? null : this.plan.querySelector("template");
        const [headings, ...lines] = (list?.content.textContent ?? "").split("\n").map(line => line.split("\t"));
        for (const cells of lines) {
            const place = { x: Number(cells[0]) / this.units.width, y: Number(cells[1]) / this.units.height };
            offer(place, 0, () => {
                const site = this.rowOf(Number(cells[3]) - 1);
                if (site) cells[3] += `, ${textOf(site.children[1])}`;
                this.tell(place, cells[2], headings.map((heading, i) => [heading, cells[i]]).slice(3));
            });
        }
        show();
    }

    /** @param {number | string | undefined} row */
    rowOf(row) {
        return one(`.details:not(.other) tr[data-row="${row}"]`);
    }

    /** @param {HTMLElement} pin */
    tellOfSite(pin) {
        const row = this.rowOf(pin.dataset.row), cells = all("td", row).map(textOf);
        const headings = all(".details:not(.other) .sites th").map(textOf);
        const figures = headings.map((heading, i) => [heading || "status", cells[i]]).slice(2);
        this.tell(this.placeOf(pin), `${cells[0]}. ${cells[1]}`, figures.filter(([heading]) => !/^(lat|lon|x|y|node)$/.test(heading)));
        row.ariaCurrent = "true";
    }

    /** Without a place, it closes the card. @param {Point} [place] @param {string} [title] @param {string[][]} [figures] */
    tell(place, title = "", figures = []) {
        for (const row of all("tr[aria-current]")) row.ariaCurrent = null;
        this.ring.hidden = !place;
        if (!place) return one(".card").replaceChildren();
        Object.assign(this.ring.style, { left: `${100 * place.x}%`, top: `${100 * place.y}%` });
        const entries = figures.flatMap(([term, value]) => value ? [element("dt", term), element("dd", value)] : []);
        one(".card").replaceChildren(element("b", title), element("dl", ...entries));
    }

    /** @param {HTMLElement} row */
    find(row) {
        const pin = one(`.site[data-row="${row.dataset.row}"]`, this.plan);
        if (!pin) return;
        this.centre = this.placeOf(pin);
        this.move(undefined, Math.max(Math.sqrt(all(".site", this.plan).length) / 2 / this.zoom, 1));
        this.tellOfSite(pin);
        this.view.scrollIntoView({ block: "nearest" });
        this.view.focus();
    }
}

document.documentElement.classList.add("scripted");
const map = one(".map") && new MapView(one(".map"));

for (const heading of all("th")) if (textOf(heading)) makeButton(heading).addEventListener("click", () => sortBy(heading));

for (const row of map ? all(".sites tbody tr") : []) {
    row.dataset.row = String(Number(textOf(row.children[0])) - 1);
    makeButton(one("td", row)).ariaLabel = `Find ${textOf(row.children[1])} on the map`;
    row.addEventListener("click", () => map.find(row));
}

one(".plans")?.addEventListener("change", event => {
    const plan = String(/** @type {HTMLSelectElement} */ (event.target).selectedIndex);
    for (const part of all("[data-plan]")) part.classList.toggle("other", part.dataset.plan !== plan);
    map?.tell();
    map?.layOut();
});
