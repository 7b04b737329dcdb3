"""Contact sheets: a row for each way, and a column for each picture."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont, ImageOps

WIDTH, HEIGHT, GAP, HEADING, MARGIN = 256, 144, 4, 22, 150


def write(path, ways, columns):
    """A column is its title, a clip and the number of a picture."""
    sheet = Image.new("RGB", (MARGIN + len(columns) * (WIDTH + GAP),
                              HEADING + len(ways) * (HEIGHT + GAP)), (32, 32, 32))
    draw, font = ImageDraw.Draw(sheet), ImageFont.truetype("DejaVuSans.ttf", 14)
    for row, way in enumerate(ways):
        top = HEADING + row * (HEIGHT + GAP)
        draw.text((6, top + HEIGHT // 2 - 8), way.name.replace(" sdr", "\nsdr"), font=font)
        for column, (title, clip, picture) in enumerate(columns):
            left = MARGIN + column * (WIDTH + GAP)
            codes = (255 * way.sdr(clip)[picture].clip(0, 1)).round().astype(np.uint8)
            image = Image.fromarray(codes)
            is_strip = image.width > 4 * image.height
            fit = Image.Image.resize if is_strip else ImageOps.pad
            sheet.paste(fit(image, (WIDTH, HEIGHT)), (left, top))
            if row == 0:
                draw.text((left, 3), title, font=font)
    sheet.save(path)
