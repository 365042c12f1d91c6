"""The live page's speed, in Chromium: python benchmarks/explore.py. It needs what .ci/run installs."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright


def browser_cpu():
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def timed(label, action):
    wall, cpu = time.perf_counter(), browser_cpu()
    action()
    print(f"{label}: {time.perf_counter() - wall:.1f} s, and {browser_cpu() - cpu:.1f} s of the browser's CPU")


with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
    path, started = Path(folder, "explore.html"), time.perf_counter()
    subprocess.run([sys.executable, "-m", "cilnoise", "explore", "--no-open", "--out", path], check=True)
    print(f"The command: {time.perf_counter() - started:.1f} s, {path.stat().st_size / 1000:.0f} kB")

    browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
    tab = browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    tab.goto(path.as_uri())

    def press_and_wait(button, element, text):
        tab.click(button)
        shows = "([element, text]) => document.querySelector(element).textContent.includes(text)"
        tab.wait_for_function(shows, arg=[element, text], polling=100, timeout=0)

    def watch(speed, element, text):
        tab.click("#reset")
        tab.select_option("#speed", speed)
        press_and_wait("#pause", element, text)
        tab.click("#pause")

    timed("A cell's first 30 s, in real time", lambda: watch("1", "#story", "A weak cue"))
    timed("A cell's 180 s, at 30 ×", lambda: watch("30", "#story", "This cell turned"))
    timed("Many cells, until the finding shows", lambda: press_and_wait("#run", "#finding", "Few molecules"))
