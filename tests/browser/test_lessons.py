"""A lesson from its list to its end, and a lecturer's own."""

from playwright.sync_api import expect

from creditnet.viz.lessons.reader import stock_lessons

MARKUP = "<img src=x onerror=alert(1)> {{ 6 * 7 }} **bold**"
OWN = f"""
title = "{MARKUP}"
scenario = {{ economy = "early-warning", seed = 5, periods = 12 }}
[[steps]]
title = "{MARKUP}"
text = "{MARKUP}"
ask = "{MARKUP}"
choices = ["{MARKUP}", "No"]
"""


def upload(tab, text):
    file = {"name": "mine.toml", "mimeType": "text/plain", "buffer": text.encode()}
    tab.page.get_by_label("Your own lesson file").set_input_files(file)


def test_a_student_takes_a_lesson_and_a_lecturer_brings_one(tab):
    page, lesson = tab.page, stock_lessons()["leverage-cap"]
    panel = page.get_by_role("region", name="Lesson", exact=True)
    heading, output = panel.locator("h3"), page.locator("[data-chart=Output]")
    tab.button("Lessons").click()
    tab.button(lesson.title).click()
    expect(tab.counter).to_have_text("432", timeout=180_000)
    tab.button("The economy with the cap").click()
    tab.button("Next").click()
    expect(heading).to_have_text(lesson.steps[1].title, timeout=120_000)
    expect(tab.counter).to_have_text("475")
    expect(panel).to_contain_text("You predicted: The economy with the cap")
    expect(panel).to_contain_text("The answer: The economy without it")
    assert tab.readouts()["Output"] == ["814", "748"]
    for part in (output, tab.network(0), tab.network(1), panel.locator(".cn-ask"), heading):
        expect(part).to_be_in_viewport(ratio=0.99)
    expect(output).to_have_css("outline-style", "solid")
    expect(page.locator("[data-chart='Firm leverage']")).to_have_css("outline-style", "none")

    tab.click("End fork")
    expect(panel.get_by_text("You have changed the run")).to_be_visible()
    tab.button("About").click()
    expect(page.locator(".cn-about")).to_contain_text("FinMaP Working Paper 39")
    tab.button("Lessons").click()
    tab.button("Next").click()
    expect(heading).to_have_text(lesson.steps[2].title, timeout=120_000)
    expect(page.locator(".cn-network")).to_have_count(2)
    tab.button("Leave the lesson").click()
    expect(page.locator(".cn-chart")).to_have_count(7)

    upload(tab, OWN + "runto = 20")
    expect(page.get_by_text("mine.toml: Step 1: Unknown key 'runto'")).to_be_visible()
    assert tab.period == 484
    upload(tab, OWN)
    expect(tab.counter).to_have_text("12", timeout=180_000)
    expect(panel.get_by_text(MARKUP, exact=True)).to_have_count(5)
    expect(panel.locator("img, strong")).to_have_count(0)
    tab.button("Finish").click()
    expect(tab.button(lesson.title)).to_be_visible()
